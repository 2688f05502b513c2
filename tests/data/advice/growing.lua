-- Remembers each request for ever.
local fixed, n = arg[1] == "fixed", 400000
local requests = setmetatable({}, { __mode = fixed and "k" or nil })
for i = 1, n do
  requests[{ id = i }] = true
end
print(n)
