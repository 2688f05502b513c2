-- Reports what the interpreter can do, and how fine its clock is. Then it works for at least
-- `seconds` of CPU time, so that the tool can tell whether it sees that time from outside.
local seconds = ...
if compile then report("load") end
if pcall(collectgarbage) then report("collect") end
if type(collector("count")) == "number" then
  report("tell")
  if pcall(collectgarbage, "stop") then report("count") end
end
collector("restart")
if 65536 * 65536 == 0 then report("narrow") end
if not (pcall(clock) and type(clock()) == "number") then return end

local LOOKS, MOST_READINGS = 8, 2e7 -- A clock that stands still for so long is of no use.
local tick, readings = nil, 0
for _ = 1, LOOKS do
  local before, after = clock(), nil
  repeat
    after, readings = clock(), readings + 1
    if readings > MOST_READINGS then return end
  until after > before
  if not tick or after - before < tick then tick = after - before end
  if tick > 0.1 then return end
end
report("tick", tick)

-- One far key takes no time, unless room is made for all the keys below it.
local function farKeyIsDear()
  local t, start = {}, clock()
  t[1048576] = true
  return clock() - start > 0.001 + 2 * tick
end
if farKeyIsDear() and farKeyIsDear() and farKeyIsDear() then report("dense") end

-- The clock may be the wall's, so only the shortest of many short pieces tells the work done.
local function piece(turns)
  local start, sum = clock(), 0
  for i = 1, turns do sum = (sum + i) % 7 end
  return clock() - start, sum
end
local turns = 1000
while piece(turns) < 4 * tick + 2e-4 or piece(turns) < 4 * tick + 2e-4 do turns = 2 * turns end
local least, pieces = piece(turns), 1
while (least + tick) * pieces < seconds do
  local taken = piece(turns)
  least, pieces = taken < least and taken or least, pieces + 1
end
report("worked", least * pieces)
