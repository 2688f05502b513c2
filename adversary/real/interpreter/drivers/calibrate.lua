-- Prints what the watch module shows of constructors of known sizes.
local module = ...
if jit then jit.off() end
if not (package and package.loadlib) then return report("it has no package.loadlib") end
local works, start, failure = pcall(package.loadlib, module, "watchStart")
if not (works and start) then return report(tostring(failure or start)) end
local advance, stop = package.loadlib(module, "watchNext"), package.loadlib(module, "watchStop")

-- Keys and values are not constants, or LuaJIT would copy a template instead.
local function constructor(slots, nodes)
  local source = "local k = ...; local t = {" .. ("k, "):rep(slots)
  for i = 1, nodes do source = source .. "[k - " .. i .. "] = k, " end
  return assert(compile(source .. "}; return t"))
end

-- Layout::calibrate in allocations.cpp knows these by their place in the list.
local makers = {
  constructor(0, 128), constructor(0, 256), constructor(128, 0), constructor(256, 0),
  constructor(0, 1), constructor(32, 256),
}
collectgarbage("stop")
for _, make in ipairs(makers) do make(0) end -- Grows the stack now rather than under the watch.
start()
for i = 1, #makers do
  advance()
  makers[i](0)
end
stop()
