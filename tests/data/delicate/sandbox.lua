-- Takes away the libraries, runs code with no debug information, and exits from a coroutine.
local compile, write, exit, wrap = loadstring or load, io.write, os.exit, coroutine.wrap
local work = compile(string.dump(compile(
  "local t = {} for i = 1, 300000 do t[-i] = i end return t[-7]"), true))
for name in pairs(_G) do if name ~= "_G" then _G[name] = nil end end
write(work(), "\n")
wrap(function() exit(work()) end)()
