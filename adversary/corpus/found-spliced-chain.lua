-- No home holds more than two keys, yet reused tombstones splice one chain of n nodes.
-- Quadratic in probes on 5.3 to 5.5: no sizing rule helps.
local n = tonumber((...)) or 1024
local t = {}
local m = 4*n - 1            -- the hash part gets 4n nodes
local b = m * 1048576
for i = 0, 2*n do t[b + i] = true end
t[2*b + 1] = true; t[2*b + 1] = nil   -- uses up the top node, which is no home
t[2*b] = true; t[2*b] = nil
for j = 1, n do
  t[b + m - j] = true                       -- takes the tombstone at its home
  t[2*b + m - j] = true; t[2*b + m - j] = nil
end
for j = 1, n do local v = t[3*b] end
