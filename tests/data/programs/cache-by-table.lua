-- A cache whose key is a new table each time.
local cache = {}
local function style(options)
  local found = cache[options]
  if found then return found end
  found = "color:" .. options.color
  cache[options] = found
  return found
end
for i = 1, 500000 do style({ color = i % 8 }) end
