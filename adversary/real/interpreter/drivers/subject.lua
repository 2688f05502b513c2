-- What the drivers that run a user's program share. Its result is a table of functions.
local module = ...
local subject = {}

-- A program may end itself.
local EXIT = {}
if os and os.exit then
  pcall(function()
    os.exit = function(status)
      error((not status and status ~= false or status == true or status == 0) and EXIT
            or "it exited with status " .. tostring(status), 0)
    end
  end)
end

-- It may also read its size from `arg`.
function subject.setSize(n) arg = {[0] = "case", n} end

function subject.run(case, n)
  local works, failure = pcall(case, n)
  if not works and failure ~= EXIT then error(failure, 0) end
end

-- Calls `action`, and gives the most bytes that it held at once. Nil without the module.
local start = module and package.loadlib(module, "watchPeakStart")
local stop = module and package.loadlib(module, "watchPeakStop")
function subject.peakOf(action)
  if not module then action(); return nil end
  start()
  local works, failure = pcall(action)
  local bytes = stop()
  if not works then error(failure, 0) end
  return bytes + 0
end

-- The keys and values of the globals, of the libraries and of `package.loaded`, as one list.
local next, type, rawequal, globals = next, type, rawequal, getfenv and getfenv(1) or _G
local function snapshot()
  local list = {}
  local function add(from, depth)
    for key, value in next, from do
      list[#list + 1] = key
      list[#list + 1] = value
      if depth > 0 and type(value) == "table" and not rawequal(value, globals) then
        add(value, depth - 1)
      end
    end
  end
  add(globals, 2)
  return list
end

local function isUnchanged(before)
  local after = snapshot()
  for at = 1, #before do
    if not rawequal(before[at], after[at]) then return false end
  end
  return #before == #after
end

-- Gives a function that says whether the globals are still as they are now.
function subject.watchGlobals()
  local seen, earlier = pcall(snapshot)
  return function() return seen and select(2, pcall(isUnchanged, earlier)) == true end
end

return subject
