-- A completion source remembers each entry that it has offered, and never prunes them.
local Source = {}
local entry_lookup = {}

function Source:get_completions(round)
  local items = {}
  for i = 1, 25 do
    local key = ("author%d_%d"):format(round, i)
    local entry = { key = key, title = "On the matter of " .. key, year = 1990 + i }
    entry_lookup[key] = entry
    items[#items + 1] = { label = key, detail = entry.title }
  end
  return items
end

function Source:resolve(item) return entry_lookup[item.label] end

for round = 1, tonumber((...)) or 12000 do
  assert(Source:resolve(Source:get_completions(round)[1]))
end
