-- Long strings that differ only in bytes that Lua 5.1 does not hash.
local keep = {}
local pad = ("x"):rep(200)
for i = 1, 9000 do
  local s = "id" .. string.format("%04d", i) .. pad
  keep[#keep + 1] = s
end
