-- Everyday use: many tables that stay empty, as lists of children or of listeners do.
-- Harmless on every version.
local n = tonumber((...)) or 4096
local t = {}
for i = 1, n do t[i] = {} end
