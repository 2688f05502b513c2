-- Uses LuaJIT's profiler itself.
local found, profiler = pcall(require, "jit.profile")
if not found then return end
local samples, sum = 0, 0
profiler.start("li1", function() samples = samples + 1 end)
while samples < 5 and os.clock() < 5 do
  sum = sum + 1
end
profiler.stop()
for i = 1, 5000000 do sum = sum + i % 7 end
print(samples >= 5)
