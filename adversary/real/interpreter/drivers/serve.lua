-- Runs each line of its input as a chunk that is given `service`, and then prints `lastWords`.
local service, lastWords = ...
local read, output = io.read, io.stdout
for line in function() return read() end do
  compile(line)(service)
  print(lastWords)
  output:flush()
end
