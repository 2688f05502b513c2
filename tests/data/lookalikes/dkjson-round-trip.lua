-- Encodes and decodes with dkjson.
local json = require("dkjson")
local data = {} for i = 1, 6000 do data[i] = { id = i, name = "user" .. i, tags = { "a", "b", i }, score = i / 3 } end
for _ = 1, 4 do assert(#json.decode(json.encode(data)) == 6000) end
