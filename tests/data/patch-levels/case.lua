local t = {}
for i = 1, 6 do t[-37 * i] = true; t[1000 * i + 0.25] = true; t[-i / 8 - 3] = true end
t[1 / 0] = true
for i = 1, 12 do t[-37 * i] = nil; t[5000 + 3 * i] = nil; t[129 * i] = true end
