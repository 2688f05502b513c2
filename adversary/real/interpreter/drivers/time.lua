-- Reports the seconds of one run of a case, as the least of a few measurements, the number of runs
-- made, and the bytes that a run leaves allocated. A case that is not `pure` may keep something
-- between runs, or need the collector, so it runs once and its bytes are not counted.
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

local works, failure = pcall(function()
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
  end
  report("time", least > 0 and least or tick, runs, bytes > 0 and bytes or 0)
end)
if not works then report("error", tostring(failure)) end
