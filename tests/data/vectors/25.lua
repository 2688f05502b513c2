local t = {}
for i = 1, 64 do t[-i] = true end
for i = 1, 200 do t[i] = true end
for i = 1, 60 do t[-i] = nil end
for i = 1, 90 do t[5000 + 7 * i] = true; t[5000 + 7 * i] = nil end
for i = 201, 300 do t[i] = true end
for i = 1, 40 do t[9000 + i] = true; t[9000 + i - 2] = nil end
for i = 100, 300 do t[i] = nil end
for i = 1, 40 do t[128 + i] = true; t[128 + i] = nil; t[i + 0.5] = true; t[i - 0.5] = nil end
for i = 100, 140 do t[i] = true end
