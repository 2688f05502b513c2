-- The costliest order of 1..3n that search finds: (k + 5) n - 1 nodes for n = 2^k on 5.4.
-- n log n on 5.1 to 5.5.
local n = tonumber((...)) or 4096
local t = {}
for i = 2 * n + 1, 2 * n + n / 2 + 1 do t[i] = true end
t[1] = true
for i = 2 * n + n / 2 + 2, 3 * n do t[i] = true end
for i = 2, n / 2 + 1 do t[i] = true end
t[n + 1] = true
for i = n / 2 + 2, n do t[i] = true end
for i = n + 2, 2 * n do t[i] = true end
