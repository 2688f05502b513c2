-- Reports the seconds of one run of a case, as the least of a few measurements, the number of runs
-- made, and the bytes that a run leaves allocated. A case that is not `pure` may need the
-- collector, so its bytes are not counted. It may also keep something between runs, so it is run
-- again, once, only if it left the globals alone: a first run is slow where Lua has to warm up.
local case, n, pure, tick = ...
if type(case) == "string" then
  local failure
  case, failure = compile(case, "=case")
  if not case then return report("syntax", failure) end
end
if not n then return report("time", 0, 0, 0) end

-- A program may read its size from `arg`, and may end itself.
local EXIT = {}
arg = {[0] = "case", n}
if os and os.exit then
  pcall(function()
    os.exit = function(status)
      error((not status and status ~= false or status == true or status == 0) and EXIT
            or "it exited with status " .. tostring(status), 0)
    end
  end)
end

local SHORTEST = 0.003 + 10 * tick -- Less than this is too hard to time.
local runs = 0
local function run()
  runs = runs + 1
  local works, failure = pcall(case, n)
  if not works and failure ~= EXIT then error(failure, 0) end
end

local function measure(least)
  collector("collect")
  local before, start = runs, clock()
  repeat run() until clock() - start > SHORTEST
  local each = (clock() - start) / (runs - before)
  return least and least < each and least or each
end

-- The keys and values of the globals, of the libraries and of `package.loaded`, as one list.
local next, type, rawequal, globals = next, type, rawequal, getfenv and getfenv(case) or _G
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

local works, failure = pcall(function()
  local seen, earlier = false, nil
  if not pure then seen, earlier = pcall(snapshot) end
  collector("collect")
  local stopped = pure and pcall(collectgarbage, "stop")
  local before, start = stopped and collector("count"), clock()
  run()
  local least = clock() - start
  local bytes = before and (collector("count") - before) * 1024 or 0
  collector("restart")
  if pure and least < 0.02 + SHORTEST then
    least = measure(measure(measure()))
  elseif pure and least < 0.25 then
    least = measure(least)
  elseif seen and least < 0.25 and select(2, pcall(isUnchanged, earlier)) == true then
    collector("collect")
    start = clock()
    run()
    local second = clock() - start
    least = second < least and second or least
  end
  report("time", least > 0 and least or tick, runs, bytes > 0 and bytes or 0)
end)
if not works then report("error", tostring(failure)) end
