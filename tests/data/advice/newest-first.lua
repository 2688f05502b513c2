-- Keeps a log with its newest entry first.
local fixed, n = arg[1] == "fixed", 10000
local log, sum = {}, 0
for i = 1, n do table.insert(log, fixed and i or 1, i) end
for i = 1, n do sum = sum + i * log[fixed and n + 1 - i or i] end
print(sum)
