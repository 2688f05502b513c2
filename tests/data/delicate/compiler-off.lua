-- A callback from C, which LuaJIT survives only while its compiler stays off.
if not jit then return end
jit.off()
local ffi = require("ffi")
ffi.cdef("void qsort(void*, size_t, size_t, int (*)(const void*, const void*));")
local compare = ffi.cast("int (*)(const void*, const void*)", function() return 0 end)
local items, n = ffi.new("int[2]"), 200000
for i = 1, n do ffi.C.qsort(items, 1 + math.floor(i / n), 4, compare) end
print((jit.status()))
