-- Adds users that are not in the list yet.
local fixed, n = arg[1] == "fixed", 4000
local users, byName = {}, {}
local function find(name)
  if fixed then return byName[name] end
  for _, user in ipairs(users) do
    if user.name == name then return user end
  end
end
for i = 1, n do
  local user = { name = "u" .. i }
  if not find(user.name) then users[#users + 1], byName[user.name] = user, user end
end
print(#users)
