-- A flag comes and goes in a long list.
local fixed, n = arg[1] == "fixed", 5000
local rows = {}
local flags = fixed and {} or rows
for i = 1, 32768 do rows[i] = i end
flags[2 ^ 21] = true
for i = 1, n do
  flags[-i] = true
  flags[-i] = nil
end
print(#rows)
