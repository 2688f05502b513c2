-- An add-on sorts the items of its tooltip by selection, with a comparator.
local function compareName(a, b)
  if not a or not b then return false end
  return (a.name or "") < (b.name or "")
end

local function sortByName(group)
  local sorted, count = {}, 0
  for _, item in pairs(group) do
    count = count + 1
    sorted[count] = item
  end
  for i = 1, count do
    local min = i
    for j = i + 1, count do
      if compareName(sorted[j], sorted[min]) then
        min = j
      end
    end
    sorted[i], sorted[min] = sorted[min], sorted[i]
  end
  return sorted
end

local items = {}
for i = 1, tonumber((...)) or 1200 do items["item" .. i] = { name = "Mount " .. i * 7919 % 10007 } end
for _ = 1, 8 do sortByName(items) end
