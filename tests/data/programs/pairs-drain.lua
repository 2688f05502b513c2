local set = {}
for _ = 1, 15000 do set[{}] = true end
local function take()
  for key in pairs(set) do
    set[key] = nil
    return key
  end
end
while take() do end
