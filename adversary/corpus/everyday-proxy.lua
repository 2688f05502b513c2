-- Everyday use: a proxy whose metamethods stand for a list, and raw access past them.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local list = {}
local proxy = setmetatable({}, {
  __index = function(_, i) return list[i] end, __newindex = list, __len = function() return #list end,
})
local noted = setmetatable({}, {__newindex = function(t, key, value) rawset(t, key, value) end})
for i = 1, n / 2 do
  proxy[i] = i
  noted[-i] = proxy[i] + #proxy
  local _ = rawget(noted, -i)
end
