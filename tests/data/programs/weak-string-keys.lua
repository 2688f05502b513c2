-- A weak table whose keys are strings, and so never go.
local meta = setmetatable({}, { __mode = "k" })
for i = 1, 400000 do
  meta["request-" .. i] = { i }
end
