-- Copies a list to append to it.
local fixed, n = arg[1] == "fixed", 4000
local function copyOf(list)
  local copy = {}
  for i = 1, #list do copy[i] = list[i] end
  return copy
end
local history = {}
for i = 1, n do
  if not fixed then history = copyOf(history) end
  history[i] = i
end
print(#history)
