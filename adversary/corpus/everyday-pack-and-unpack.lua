-- Everyday use: pass arguments on through a table.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local unpack = table.unpack or unpack
local pack = table.pack or function(...) return {n = select("#", ...), ...} end
local function listed(...) return {...} end
local row = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}
for _ = 1, n / 4 do
  local packed = pack(unpack(row))
  listed(unpack(packed, 2, packed.n))
end
