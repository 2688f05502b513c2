-- Multiples of n - 1 share one home in a hash part of n nodes.
-- Quadratic in probes on 5.4.4 and later, which hash an integer modulo the size less one.
-- On 5.1 and 5.2 they collide at some sizes, such as n = 65,536.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[(n - 1) * i] = true end
