-- Finds each session in a list, and removes it.
local fixed, n = arg[1] == "fixed", 7000
local open, at = {}, {}
for i = 1, n do open[i], at["s" .. i] = "s" .. i, i end
local function close(id)
  for i = 1, #open do
    if open[i] == id then return table.remove(open, i) end
  end
end
local function closeByIndex(id)
  local i, last = at[id], open[#open]
  open[i], at[last] = last, i
  open[#open], at[id] = nil, nil
end
for i = 1, n do (fixed and closeByIndex or close)("s" .. i * 7919 % n + 1) end
print(#open)
