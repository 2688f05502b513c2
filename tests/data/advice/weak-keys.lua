-- Relies on a weak table to forget keys that are strings.
local fixed, n = arg[1] == "fixed", 400000
local pending, sum = setmetatable({}, { __mode = "k" }), 0
for i = 1, n do
  local id = "request-" .. i
  pending[id] = { i }
  sum = sum + pending[id][1]
  if fixed then pending[id] = nil end
end
print(sum)
