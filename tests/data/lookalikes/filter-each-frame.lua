-- Each frame acts on half of the entities.
local es = {} for i = 1, 3000 do es[i] = { x = i, alive = i % 3 > 0, team = i % 2, hp = 9 } end
local player = { team = 1, x = 0 }
local function hurt(e) e.hp = e.hp + 1 end
for f = 1, 2500 do
  for _, e in ipairs(es) do if e.alive then e.x = e.x + 1 end end
  for _, e in ipairs(es) do if e.team == player.team then hurt(e) end end
end
