-- Takes jobs from the front.
local fixed, n = arg[1] == "fixed", 10000
local jobs, head, sum = {}, 1, 0
for i = 1, n do jobs[i] = i end
for _ = 1, n do
  if fixed then
    sum, jobs[head], head = sum + jobs[head], nil, head + 1
  else
    sum = sum + table.remove(jobs, 1)
  end
end
print(sum)
