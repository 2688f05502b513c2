-- Clears and assigns while it traverses, and prints a digest of the order.
local t, digest = {}, 0
for round = 1, 12 do
  for i = 1, 20000 do t[i * round + 0.5], t[i] = i, i end
  for key, value in pairs(t) do
    digest = (digest * 31 + value) % 1000003
    t[key] = value % 3 == 0 and value or nil
  end
end
print(digest)
