-- Keys a cache by a table of options, which is new each time.
local fixed, n = arg[1] == "fixed", 500000
local cache = {}
local function style(options)
  local key = fixed and options.color or options
  local found = cache[key]
  if found then return found end
  found = "color:" .. options.color
  cache[key] = found
  return found
end
for i = 1, n do style({ color = i % 8 }) end
print(style({ color = 3 }))
