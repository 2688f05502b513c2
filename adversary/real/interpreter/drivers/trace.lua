-- Performs sequences of assignments, each on a new table. For each it prints the allocations, if
-- a module is given, and the final traversal. An input line is "+KEY", "-KEY", "?" for a read, or
-- "." to end a sequence.
local pieces, module = ...
if jit then jit.off() end
local function nothing() end
local start, advance, stop = nothing, nothing, nothing
if module then
  start = assert(package.loadlib(module, "watchStart"))
  advance, stop = package.loadlib(module, "watchNext"), package.loadlib(module, "watchStop")
  package.loadlib(module, "watchKeepPages")()
end

local function perform(kinds, keys, count)
  local t = {}
  collector("stop")
  advance()
  start()
  for i = 1, count do
    advance()
    local kind = kinds[i]
    if kind ~= "?" then t[keys[i]] = kind == "+" and i or nil end
  end
  stop()
  collector("restart")
  local words, last = {"order"}, 1
  for _, writtenBy in next, t do
    last = last + 1
    words[last] = writtenBy
  end
  print(table.concat(words, " "))
end

local named = {["true"] = true, ["false"] = false, ["1/0"] = 1 / 0, ["-1/0"] = -1 / 0}
local function keyOf(literal)
  if named[literal] ~= nil then return named[literal] end
  return tonumber(literal) or literal:match('^"([^\\]*)"$') or compile("return " .. literal)()
end

local kinds, keys, count = {}, {}, 0
for _, piece in ipairs(pieces) do
  for kind, literal in piece:gmatch("(.)([^\n]*)\n") do
    if kind == "." then
      perform(kinds, keys, count)
      count = 0
    else
      count = count + 1
      kinds[count] = kind
      keys[count] = kind ~= "?" and keyOf(literal)
    end
  end
end
