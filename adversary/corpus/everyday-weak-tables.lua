-- Everyday use: caches with weak keys, weak values and both, half of whose entries are collected.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local function weak(mode) return setmetatable({}, {__mode = mode}) end
local kept, byKey, byValue, byBoth = {}, weak("k"), weak("v"), weak("kv")
for i = 1, n / 4 do
  local object = {}
  byKey[object] = {}; byValue[i] = object; byValue[-i] = object; byBoth[object] = object
  byKey[i] = i % 8 == 0 and {} or nil
  if i % 2 == 0 then kept[i] = object end
end
pcall(collectgarbage)
for object in pairs(byKey) do byKey[object] = nil end
pcall(collectgarbage)
