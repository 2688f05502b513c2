-- Linear, in a small heap, though a turn takes microseconds.
local row
for i = 1, 150000 do
  row = { id = "row-" .. i, at = i / 7 .. "," .. i / 3 .. "," .. i / 9 .. "," .. i / 11 }
end
