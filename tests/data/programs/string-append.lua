local text = ""
for _ = 1, 4000 do
  text = text .. ("x"):rep(200)
end
