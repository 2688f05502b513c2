-- A set is emptied by taking any entry with next(t), which starts at the first slot each time.
-- Quadratic on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[-i] = true end
for i = 1, n do t[next(t)] = nil end
