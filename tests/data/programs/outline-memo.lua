-- An editor memoizes per parsed file in a weak-keyed table, but each value refers back to its key.
local memo = setmetatable({}, { __mode = "k" })

local function memoized(file, method, compute)
  memo[file] = memo[file] or {}
  local entry = memo[file]
  if entry[method] == nil then entry[method] = compute(file) end
  return entry[method]
end

local function headlines(file)
  local found = {}
  for i = 1, 6 do found[i] = { file = file, row = i * 10 } end
  return found
end

local n = tonumber((...)) or 120000
local rows = 0
for edit = 1, n do
  local file = { name = "notes.org", revision = edit }
  rows = rows + #memoized(file, "headlines", headlines)
end
print(rows)
