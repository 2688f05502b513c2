-- Runs one program, and has the module report the C stacks from which it allocated.
local subject, program, n, module = ...
if jit then jit.off() end
local start = package.loadlib(module, "watchStacksStart")
local stop = package.loadlib(module, "watchStacksStop")
if type(program) == "string" then program = compile(program, "=case") end
subject.setSize(n)
collector("collect")
start()
pcall(subject.run, program, n)
stop()
