-- Appends to a list that is also a large index.
local fixed, n = arg[1] == "fixed", 2 ^ 19
local index = {}
local list = fixed and {} or index
for i = 1, n do index[-i] = i end
for i = 1, n do list[i] = i end
print(#list)
