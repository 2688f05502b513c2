-- Sorts the scores after each new one.
local fixed, n = arg[1] == "fixed", 1400
local scores = {}
for i = 1, n do
  scores[i] = i * 7919 % n
  if not fixed or i == n then table.sort(scores) end
end
print(scores[1], scores[n])
