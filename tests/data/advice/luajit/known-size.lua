-- Fills a list whose size is known.
local fixed, n = arg[1] == "fixed", 8400000
local list = fixed and require("table.new")(n, 0) or {}
for i = 1, n do list[i] = i end
print(#list)
