-- Performs sequences of assignments, each on a new table. For each it prints the allocations, if
-- a module is given, and the final traversal. An input line is "+KEY", "-KEY", "?" for a read, or
-- "." to end a sequence.
local input, module = ...
if jit then jit.off() end
local function nothing() end
local start, advance, stop = nothing, nothing, nothing
if module then
  start = assert(package.loadlib(module, "watchStart"))
  advance, stop = package.loadlib(module, "watchNext"), package.loadlib(module, "watchStop")
end

local function perform(kinds, keys, count)
  local t = {}
  collectgarbage("stop")
  advance()
  start()
  for i = 1, count do
    advance()
    local kind = kinds[i]
    if kind ~= "?" then t[keys[i]] = kind == "+" and i or nil end
  end
  stop()
  collectgarbage("restart")
  io.write("order")
  for _, writtenBy in next, t do io.write(" ", writtenBy) end
  io.write("\n")
end

local kinds, keys, count = {}, {}, 0
for line in io.lines(input) do
  if line == "." then
    perform(kinds, keys, count)
    count = 0
  else
    local literal = line:sub(2)
    count = count + 1
    kinds[count] = line:sub(1, 1)
    keys[count] = tonumber(literal) or literal:match('^"([^\\]*)"$') or (loadstring or load)("return " .. literal)()
  end
end
