-- Each tick of a game takes the fields that are due from the front of a list and puts them at its end.
global = { tf = { fieldList = {} } }
for i = 1, 3000 do global.tf.fieldList[i] = { nextUpdate = i % 60, trees = 0 } end

local function maintain(field)
  field.trees = field.trees + 1
end

local function onTick(tick)
  while global.tf.fieldList[1].nextUpdate <= tick do
    maintain(global.tf.fieldList[1])
    global.tf.fieldList[1].nextUpdate = tick + 60
    local field = table.remove(global.tf.fieldList, 1)
    table.insert(global.tf.fieldList, field)
  end
end

for tick = 1, tonumber((...)) or 1500 do onTick(tick) end
