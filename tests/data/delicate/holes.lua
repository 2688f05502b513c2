-- With holes, `#` goes by a hint that Lua 5.4 and 5.5 keep in the table. Reading must not move it.
local t, sum = {}, 0
for round = 1, 60 do
  for i = 1, 1000 do t[i] = i end
  sum = sum + #t
  for i = 1, 1000 do if i > 600 and i % 7 ~= 0 or i % 50 == 0 then t[i] = nil end end
  for _ = 1, 100 do
    for i = 1, 1000 do sum = sum + i % 2 end
  end
  sum = sum + #t * round
end
print(sum)
