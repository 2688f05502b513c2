-- table.remove overflows as it adds 1 to the largest length, in Lua 5.3.
--
--   lua remove-at-largest-length.lua
--
-- It raises "position out of bounds" if the bug is there, for a position that is in bounds.
local last = math.maxinteger
local t = setmetatable({[last - 1] = "a", [last] = "b"}, {__len = function() return last end})
assert(table.remove(t, last - 1) == "a")
