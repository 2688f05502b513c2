-- Builds a long string by appending to it.
local fixed, n = arg[1] == "fixed", 3000
local text, pieces = "", {}
for _ = 1, n do
  local piece = ("x"):rep(200)
  if fixed then
    pieces[#pieces + 1] = piece
  else
    text = text .. piece
  end
end
print(#(fixed and table.concat(pieces) or text))
