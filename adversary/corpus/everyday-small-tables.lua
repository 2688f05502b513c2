-- Everyday use: many small records and lists, each filled one entry at a time.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n / 4 do
  local record, list = {}, {}
  record.id = i; record.name = "item"; record.list = list
  for j = 1, i % 6 do list[#list + 1] = j end
  t[i] = record
end
