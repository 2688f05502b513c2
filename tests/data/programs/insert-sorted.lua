-- A library keeps a list sorted by walking back from its end to the place of each new element.
local tablex = {}

function tablex.insert_sorted(t, value, less)
  local inserted = false
  for i = #t, 1, -1 do
    if not less(value, t[i]) then
      table.insert(t, i + 1, value)
      inserted = true
      break
    end
  end
  if not inserted then table.insert(t, 1, value) end
  return t
end

local function byDepth(a, b) return a.depth < b.depth end
local sprites = {}
for i = 1, tonumber((...)) or 25000 do
  tablex.insert_sorted(sprites, { depth = i * 7919 % 10007 }, byDepth)
end
print(#sprites)
