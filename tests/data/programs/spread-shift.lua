-- One fault on a hundred lines.
local list = {}
assert((loadstring or load)("local list = ... for _ = 1, 150 do\n" ..
  ("table.insert(list, 1, true)\n"):rep(100) .. "end", "=spread"))(list)
