-- Everyday use: an object whose four fields fill its hash part, and that then collects items.
-- Harmless on every version. A rule that always gives headroom doubles its nodes.
local n = tonumber((...)) or 4096
local t = {}
t.name = "node"; t.kind = "block"; t.line = 1; t.open = true
for i = 1, n do t[i] = true end
