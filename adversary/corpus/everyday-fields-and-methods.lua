-- Everyday use: read and write an object's fields, and call a method that it inherits.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local Shape = {}
function Shape:slide(by) self.x = self.x + by; self.y = self.y - by end
local Box = setmetatable({}, {__index = Shape})
local box = setmetatable({x = 0, y = 0, width = 2, height = 3, label = "box"}, {__index = Box})
for _ = 1, n do
  box:slide(box.width)
  if box.hidden then box.height = 0 end
end
