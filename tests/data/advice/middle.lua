-- Removes every other particle.
local fixed, n = arg[1] == "fixed", 20000
local particles, kept = {}, 0
for i = 1, n do particles[i] = { dead = i % 2 == 0 } end
if fixed then
  for i = 1, n do
    local particle = particles[i]
    particles[i] = nil
    if not particle.dead then kept = kept + 1; particles[kept] = particle end
  end
else
  for i = n, 1, -1 do
    if particles[i].dead then table.remove(particles, i) end
  end
end
print(#particles)
