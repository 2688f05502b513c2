-- Keys a cache by boxed 64-bit numbers.
local fixed, n = arg[1] == "fixed", 1000000
local ffi = require("ffi")
local routes, sum = {}, 0
for request = 1, n do
  local bucket = ffi.new("uint64_t", request % 1024)
  local key = fixed and tonumber(bucket) or bucket
  if not routes[key] then routes[key] = tonumber(bucket) % 8 end
  sum = sum + routes[key]
end
print(sum)
