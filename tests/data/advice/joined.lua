-- Joins the output after each piece, to learn its length.
local fixed, n = arg[1] == "fixed", 4500
local pieces, length = {}, 0
for i = 1, n do
  pieces[i] = "p" .. i
  length = fixed and length + #pieces[i] or #table.concat(pieces)
end
print(length)
