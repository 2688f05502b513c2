-- Pushes and pops at the front.
local fixed, n = arg[1] == "fixed", 7000
local scopes, sum = {}, 0
for i = 1, n do table.insert(scopes, fixed and i or 1, i) end
for i = 1, n do sum = sum + i * table.remove(scopes, fixed and #scopes or 1) end
print(sum)
