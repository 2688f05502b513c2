-- Compares texts that differ only at their end, and allocates nothing.
local prefix, before = ("x"):rep(4000000), 0
local a, b = prefix .. "a", prefix .. "b"
for _ = 1, 1000 do
  if a < b then before = before + 1 end
end
