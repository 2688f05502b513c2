-- A cache with room to spare, a queue with two indices, and a short list that is shifted.
local n = tonumber((...)) or 1
local cache, queue, head, recent = {}, {}, 1, {}
for i = 1, 100000 * n do
  local key = "k" .. i
  cache[key], queue[i] = i, key
  if i > 3000 then
    cache[queue[head]], queue[head], head = nil, nil, head + 1
  end
  recent[#recent + 1] = i
  if #recent > 8 then table.remove(recent, 1) end
end
