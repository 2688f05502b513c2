local function fail(what, got, want)
  error(("%s gives %s, not %s"):format(what, tostring(got), tostring(want)), 3)
end
-- Made before any -0.0 is read, which some compilers take for the same constant as 0.
local inf = 1 / 0
-- Strings are made at run time, so that the collector can free them.
local function S(text) return "<" .. text end
local function get(t, k, want)
  if t[k] ~= want then fail("reading " .. tostring(k), t[k], want) end
end
-- All values differ, so their count and sums show a key that is missed or given twice.
local function walk(t, count, sum, squares, prune)
  local seen, seenSum, seenSquares = 0, 0.0, 0.0 -- Floats, since integers may have 32 bits.
  for k, v in next, t do
    seen, seenSum, seenSquares = seen + 1, seenSum + v, seenSquares + v * v
    if seen > count then break end
    if t[k] ~= v then fail("reading " .. tostring(k), t[k], v) end
    if prune and v % 2 == 0 then t[k] = nil end
    if prune and seen % 16 == 0 then collectgarbage() end
  end
  if seen ~= count then fail("counting the keys", seen, count) end
  if seenSum ~= sum or seenSquares ~= squares then fail("summing the values", seenSum, sum) end
end
local function border(t)
  local b = #t
  if t[b + 1] ~= nil or (b > 0 and t[b] == nil) then fail("#t", b, "a border") end
end
