-- Errors out of the calls that the probe reads, and through coroutines.
local list, messages = {}, {}
for i = 1, 300 do list[i] = i end
local function note(_, message) messages[tostring(message)] = true end
for _ = 1, 1500 do
  note(pcall(table.insert))
  note(pcall(table.insert, list, "x", 1))
  note(pcall(table.remove, 7))
  note(pcall(table.concat, { {} }))
  note(pcall(table.sort, list, function() error("in sort") end))
  note(pcall(coroutine.wrap(function() error("in wrap") end)))
  note(coroutine.resume(coroutine.create(function() return debug.traceback("here") end)))
  note(pcall(coroutine.resume, list))
end
local sorted = {}
for message in pairs(messages) do sorted[#sorted + 1] = message end
table.sort(sorted)
print(table.concat(sorted, "\n"))
