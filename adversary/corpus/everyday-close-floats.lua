-- Everyday use: timestamps a fraction of a second apart as keys, and small fractions.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local times, shares = {}, {}
for i = 1, n / 2 do times[1.7e9 + i / 7] = true; shares[i / 1000] = true end
for i = 1, n / 2 do local _ = times[1.7e9 + i / 7] and shares[i / 1000] end
