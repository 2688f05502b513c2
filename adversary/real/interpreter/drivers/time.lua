-- Prints the CPU seconds of one run of a case, as the least of a few measurements, and the bytes
-- that a run leaves allocated.
local input, n = ...
local file = assert(io.open(input, "rb"))
local case = assert((loadstring or load)(file:read("*a"):gsub("^#", "--"), "=case"))

local function measure()
  collectgarbage()
  local runs, start = 0, os.clock()
  repeat
    case(n)
    runs = runs + 1
  until os.clock() - start > 0.003
  return (os.clock() - start) / runs
end

collectgarbage()
collectgarbage("stop")
local before, start = collectgarbage("count"), os.clock()
case(n)
local least, bytes = os.clock() - start, (collectgarbage("count") - before) * 1024
collectgarbage("restart")
if least < 0.02 then
  least = math.min(measure(), measure(), measure())
elseif least < 0.25 then
  least = math.min(least, measure())
end
io.write(("time %.9f %.0f\n"):format(least, math.max(bytes, 0)))
