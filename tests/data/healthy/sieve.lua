-- Large lists are filled again and again.
local n = tonumber((...)) or 1
for _ = 1, n do
  local prime = {}
  for i = 2, 1000000 do prime[i] = true end
  for i = 2, 1000 do
    if prime[i] then
      for j = i * i, 1000000, i do prime[j] = false end
    end
  end
end
