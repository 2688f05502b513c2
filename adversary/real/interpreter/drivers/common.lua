-- Comes before every other driver. Only `print` is sure to exist, so the rest is found by trying.
local clock = os and os.clock or clock
local compile = loadstring or load
if not (compile and pcall(compile, "")) then compile = nil end

-- Does nothing where the interpreter has no such option.
local function collector(option)
  local works, answer = pcall(collectgarbage, option)
  return works and answer
end

-- One line for the tool to read, whatever a program has printed before it.
local print = print
local function report(...) print("\n@report", ...) end
