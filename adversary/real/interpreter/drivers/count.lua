-- Runs programs one after another, each between two marks at which a counter outside takes its
-- readings. A mark is a call of math.asin, which even a Lua without `os` has and which reaches the C
-- library. With `weighs` there are no marks, and the bytes of each run are reported instead.
local subject, programs, jobs, heapBytes, weighs, distrusts, spareStrings = ...
if jit then jit.off() end -- What it compiles, and when, differs from run to run.
local START, STOP = 2, 3
local mark = not weighs and math.asin
if mark then
  local atan, sqrt = math.atan, math.sqrt
  pcall(function() math.asin = function(x) return atan(x / sqrt(1 - x * x)) end end)
end
local flush = io and io.stdout and function() io.stdout:flush() end

local function bytesHeld() return (collector("count") or 0) * 1024 end

-- Each collection halves the table of strings and the stack, if an earlier run left them large.
local function collectFully()
  for _ = 1, 20 do
    local before = bytesHeld()
    collector("collect")
    if bytesHeld() >= before then break end
  end
  collector("restart")
  collector("collect") -- On some versions a restart begins a cycle at once.
end

-- Whether a program makes the table of strings double depends on how full that is. Each seed
-- fills it differently, so that the few strings of a batch seldom decide. It never shrinks all the
-- way back, so it starts as an earlier program would have left it.
local spare = spareStrings and {}
if spare then
  local many = {}
  for i = 1, 2048 do many[i] = "@" .. i end
  for i = 1, spareStrings do spare[i] = many[i] end
end

-- The size of the heap sets the phase of the collector, so it must not depend on the batch.
collectFully()
local ballast = string and ("x"):rep(1024):rep(math.floor((heapBytes - bytesHeld()) / 1024))
-- Lua 5.5 keeps a long result of `rep` outside its heap.
if spare and ballast then ballast = ballast .. "x" end

local function weigh(program, n)
  local peak = weighs == "peak" and subject.peakOf(function() subject.run(program, n) end)
  if peak then return peak end
  if weighs == "allocated" then collector("stop") end
  local before = bytesHeld()
  subject.run(program, n)
  return math.max(bytesHeld() - before, 0)
end

local SLOW_SECONDS = 0.1 -- Under Callgrind, about ten million instructions.
local function now() return clock and clock() or 0 end
local wasSlow = {}

for at = 1, #jobs, 3 do
  local number, n, isGuess = jobs[at], jobs[at + 1], jobs[at + 2]
  local program, failure = programs[number], nil
  local skips = isGuess and wasSlow[number]
  if type(program) == "string" then program, failure = compile(program, "=case") end
  subject.setSize(n)
  local isUnchanged = distrusts and subject.watchGlobals()
  collectFully()
  local began = now()
  if mark then mark(START) end
  local works, result = false, failure
  if program and not skips then works, result = pcall(weighs and weigh or subject.run, program, n) end
  if mark then mark(STOP) end
  wasSlow[number] = skips or now() - began > SLOW_SECONDS
  report(skips and "skipped" or works and "done" or "error", tostring(result or 0))
  if flush then pcall(flush) end
  if isUnchanged and not isUnchanged() then break end -- The rest get a fresh process.
end
return ballast, spare
