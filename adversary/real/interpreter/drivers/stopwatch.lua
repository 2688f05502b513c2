-- Times bred programs. A loop is three values: a function (t, k, n, from, to) that makes those
-- turns and returns t and k, and the number of its turns as a multiple of n and a constant.
local tick, module, coldSeconds = ...
if jit then jit.off() end -- Compiling a trace takes longer than most of these programs run.
local floor = math.floor

local FIRST_TURNS = 16 -- The clock is read after so many turns, and at each doubling of them.
local FIRST_STEP, NEXT_STEP = 8, 4 -- Between the sizes.
local STEADY_RISE = 1.7 -- Of the time for each n. Less than this at a step ends the look.
-- A few rehashes may come early in a loop, so it may always take these shares of its own whole time
-- and of the time of the loops before it.
local OWN_SHARE, EARLIER_SHARE = 0.15, 0.1

local function timeEach(loops, n)
  local t, k, times, total = {}, nil, {}, 0
  for at = 1, #loops, 3 do
    local start = clock()
    t, k = loops[at](t, k, n, 1, loops[at + 1] * n + loops[at + 2])
    times[at] = clock() - start
    total = total + times[at]
  end
  return times, total
end

-- Runs at `scale` times the size that gave `times`, and gives the most that a loop's time for each
-- n has risen. As soon as that is `clear` it stops, and also gives the loop and the turns made.
local function rise(loops, n, times, scale, clear)
  local t, k, most, earlier = {}, nil, 0, 0
  for at = 1, #loops, 3 do
    local turns, done, risen = loops[at + 1] * n + loops[at + 2], 0, 0
    local grace, start = tick + OWN_SHARE * times[at] + EARLIER_SHARE * earlier, clock()
    while done < turns do
      local to = done == 0 and FIRST_TURNS or 2 * done
      if to > turns then to = turns end
      t, k = loops[at](t, k, n, done + 1, to)
      done = to
      risen = (clock() - start) / (scale * (times[at] * (1 - OWN_SHARE) * done / turns + grace))
      if risen > clear then return risen, (at - 1) / 3, done end
    end
    most, earlier = risen > most and risen or most, earlier + times[at]
  end
  return most, false, 0 -- gopher-lua may give stale values for results that are left out.
end

-- An interpreter's first runs can be many times slower, which would hide any rise after them.
local function warmUp(loops, n)
  local start = clock()
  while clock() - start < coldSeconds do timeEach(loops, n) end
  coldSeconds = 0
end

local function look(small, reach, most, clear, sizeFactor, loops)
  if coldSeconds > 0 then warmUp(loops, floor(small * sizeFactor)) end
  local times, total = timeEach(loops, floor(small * sizeFactor))
  while total < 2 * tick and small * FIRST_STEP < most do
    small = 2 * small
    times, total = timeEach(loops, floor(small * sizeFactor))
  end
  local size, before = small * FIRST_STEP, 1
  while true do
    local n, scale = floor(size * sizeFactor), size / small
    local risen, loop, turns = rise(loops, n, times, scale, clear)
    -- Once can be the collector, or another process.
    if loop then risen, loop, turns = rise(loops, n, times, scale, clear) end
    if loop then return "slow", size, loop, turns end
    if size >= most or size >= reach and risen < STEADY_RISE * before then
      return "flat", size, 0, 0
    end
    size, before = size * NEXT_STEP, risen > 1 and risen or 1
  end
end

local service = {}

-- Reports the seconds spent, then "flat" and the last size, or "slow", the size, the loop and the
-- turns that showed it, or "error" and a message.
function service.screen(small, reach, most, clear, sizeFactor, loops)
  local start = clock()
  local works, verdict, size, loop, turns = pcall(look, small, reach, most, clear, sizeFactor, loops)
  if not works then return report(clock() - start, "error", tostring(verdict)) end
  report(clock() - start, verdict, size, loop, turns)
end

local function nothing() end
local start, advance, stop = nothing, nothing, nothing
if module then
  start, stop = package.loadlib(module, "watchStart"), package.loadlib(module, "watchStop")
  advance = package.loadlib(module, "watchNext")
end

local EMPTY = {}

-- Each statement is two functions like a loop's: the whole of it, and a part that only reads. For
-- each the sums are of the part twice on an empty table, which makes the key and then finds it
-- made, of the part on the real one, and of the whole. Last come the longest that the part took,
-- and the sum of the squares of the whole's times.
local function timeStatements(t, k, n, from, to, statements, sums)
  for i = from, to do
    for at = 1, #statements, 2 do
      local part, sum = statements[at + 1], sums[at]
      advance()
      local a = clock()
      part(EMPTY, nil, n, i, i)
      local b = clock()
      part(EMPTY, nil, n, i, i)
      local c = clock()
      part(t, k, n, i, i)
      local d = clock()
      t, k = statements[at](t, k, n, i, i)
      local e = clock()
      sum[1], sum[2] = sum[1] + b - a, sum[2] + c - b
      sum[3], sum[4] = sum[3] + d - c, sum[4] + e - d
      if d - c > sum[5] then sum[5] = d - c end
      sum[6] = sum[6] + (e - d) * (e - d)
    end
  end
  return t, k
end

local WINDOWS, FEWEST_WINDOWS = 8, 2

-- Runs the last loop up to turn `to`. In a few windows from turn `from` on it goes one statement at
-- a time, under the watch, for `turns` in all or until they have taken `enough` seconds. Reports
-- the turns so made and the greatest length seen, and then each statement's sums.
local function observe(n, from, to, turns, enough, loops, statements)
  local t, k, sums, last = {}, nil, {}, loops[#loops - 2]
  for at = 1, #loops - 3, 3 do t, k = loops[at](t, k, n, 1, loops[at + 1] * n + loops[at + 2]) end
  for at = 1, #statements, 2 do sums[at] = {0, 0, 0, 0, 0, 0} end
  local done, observed, spent, length = 0, 0, 0, 0
  for window = 1, WINDOWS do
    local ends = from + floor((to - from) * window / WINDOWS)
    local begins = math.max(done, ends - floor(turns / WINDOWS))
    t, k = last(t, k, n, done + 1, begins)
    collector("stop")
    start()
    local works, began = false, clock()
    works, t, k = pcall(timeStatements, t, k, n, begins + 1, ends, statements, sums)
    stop()
    collector("restart")
    if not works then return end
    if #t > length then length = #t end
    done, observed, spent = ends, observed + ends - begins, spent + clock() - began
    if window >= FEWEST_WINDOWS and spent > enough then break end
  end
  report(observed, length)
  for at = 1, #statements, 2 do
    local sum = sums[at]
    -- One slow reading of the part can be another process.
    report(sum[1], sum[2], sum[3] - sum[5], sum[4], sum[6])
  end
end

function service.observe(...) pcall(observe, ...) end

-- Reports whether a statement can be run at all.
function service.try(loop) report(pcall(loop, {}, nil, 4, 1, 1) and "yes" or "no") end

return service
