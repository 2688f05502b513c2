-- Reports the seconds of one run of a case, as the least of a few measurements, the number of runs
-- made, and its bytes. For a `pure` case those are what a run leaves allocated. Any other may need
-- the collector, so they are its peak, or else what it leaves uncollected. It may also keep
-- something between runs, so it is run again, once, only if it left the globals alone: a first run
-- is slow where Lua has to warm up. Without a clock there is one run, which is timed from outside.
local subject, case, n, pure, tick = ...
if type(case) == "string" then
  local failure
  case, failure = compile(case, "=case")
  if not case then return report("syntax", failure) end
end
if not n then return report("time", 0, 0, 0) end
subject.setSize(n)

local clock = tick > 0 and clock or function() return 0 end
local SHORTEST = 0.003 + 10 * tick -- Less than this is too hard to time.
local runs = 0
local function run()
  runs = runs + 1
  subject.run(case, n)
end

local function measure(least)
  collector("collect")
  local before, start = runs, clock()
  repeat run() until clock() - start > SHORTEST
  local each = (clock() - start) / (runs - before)
  return least and least < each and least or each
end

local works, failure = pcall(function()
  local isUnchanged = not pure and subject.watchGlobals()
  collector("collect")
  local counts = not pure or pcall(collectgarbage, "stop")
  local before, start, peak = counts and collector("count"), clock(), nil
  if pure then run() else peak = subject.peakOf(run) end
  local least = clock() - start
  local bytes = peak or before and (collector("count") - before) * 1024 or 0
  collector("restart")
  if tick == 0 then
    least = 0
  elseif pure and least < 0.02 + SHORTEST then
    least = measure(measure(measure()))
  elseif pure and least < 0.25 then
    least = measure(least)
  elseif not pure and least < 0.25 and isUnchanged() then
    collector("collect")
    start = clock()
    run()
    local second = clock() - start
    least = second < least and second or least
  end
  report("time", least > 0 and least or tick, runs, bytes > 0 and bytes or 0)
end)
if not works then report("error", tostring(failure)) end
