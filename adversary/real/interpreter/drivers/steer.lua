-- Runs bred programs on a counted build. Its result is a function that runs one between two marks,
-- and reports the bytes that it added and how it left its table. The collector is stopped
-- meanwhile, or a step that earlier programs had earned would be charged to this one.
if jit then jit.off() end
local mark, next, pcall = math.asin, next, pcall
local START = 2
local LITTER_KIB = 2048 -- Collected once there is this much, so that the heap stays in the cache.
local kept = 0

return function(program, n, statements, collects)
  -- Compiled only now, or each collection would pass over the code of the whole batch.
  if type(program) == "string" then program = compile(program, "=bred") end
  if collects or (collector("count") or 0) > kept + LITTER_KIB then
    collector("collect")
    kept = collector("count") or 0
  end
  collector("stop")
  local before = collector("count") or 0
  mark(START)
  local works, t, seen = pcall(program, n)
  mark(-1 - statements)
  if not works then return report("error") end
  local added, entries = (collector("count") or 0) - before, 0
  for _ in next, t do entries = entries + 1 end
  report("done", added > 0 and not collects and added * 1024 or 0, entries, #t, seen)
end
