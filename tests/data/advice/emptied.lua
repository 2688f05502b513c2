-- Keeps each room after its players have left.
local fixed, n = arg[1] == "fixed", 24
local rooms = {}
for room = 1, n do
  local players = {}
  for id = 1, 60000 do players[-id] = room end
  for id = 2, 60000 do players[-id] = nil end
  if fixed then
    local left = {}
    for id, value in pairs(players) do left[id] = value end
    players = left
  end
  rooms[room] = players
end
print(#rooms, rooms[n][-1])
