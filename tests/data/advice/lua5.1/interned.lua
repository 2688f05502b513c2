-- Makes long strings that differ only near their start.
local fixed, n = arg[1] == "fixed", 9000
local kept, pad = {}, ("x"):rep(200)
for i = 1, n do
  local id = string.format("id%04d", i)
  kept[i] = fixed and pad .. id or id .. pad
end
print(#kept)
