-- The generational mode of Lua 5.2 frees a value that a table with weak keys still holds.
--
-- Once such a table has had a dead key, minor collections no longer traverse it.
--
--   lua generational-value-lost.lua
--
-- It raises an error if the bug is there.
collectgarbage("generational")
local t = setmetatable({}, {__mode = "k"})
local witness = setmetatable({}, {__mode = "v"})
local function put(key, value) t[key], witness[1] = value, value end
for i = 1, 10 do
  put({}, true)
  collectgarbage("step")
  put(i, {})
  collectgarbage("step")
  assert(witness[1], "the value of an integer key has been freed")
end
