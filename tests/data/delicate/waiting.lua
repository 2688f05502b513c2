-- A tick must not cut short a read, a child or a write.
local lines = 0
for _ = 1, 4 do
  local child = io.popen("sleep 0.01; seq 20000")
  for line in child:lines() do lines = lines + #line end
  child:close()
end
print(lines, os.execute("exit 3"))
