-- One line appends to six logs, and none is ever cut.
local logs = {}
for r = 1, 6 do logs[r] = {} end
for i = 1, 1200000 do
  local log = logs[i % 6 + 1]
  log[#log + 1] = { i }
end
