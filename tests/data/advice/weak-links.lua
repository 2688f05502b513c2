-- Links objects through a table with weak keys.
local fixed, n = arg[1] == "fixed", 20000
local follows = setmetatable({}, { __mode = "k" })
local first = {}
local node = first
for _ = 1, n do
  local new = {}
  if fixed then node.follows = new else follows[node] = new end
  node = new
end
node = nil
collectgarbage()
print((first.follows or follows[first]) ~= nil)
