-- Everyday use: fresh objects go into long-lived tables while the collector runs, in either mode.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local list, map, cache = {}, {}, setmetatable({}, {__mode = "v"})
local function update()
  for i = 1, n / 4 do list[i] = {}; map[-i] = {}; cache[i % 64] = list[i] end
end
update()
local hasModes, mode = false, nil
if _VERSION >= "Lua 5.4" then hasModes, mode = pcall(collectgarbage, "generational") end
update()
update()
if hasModes and mode then collectgarbage(mode) end
