-- Its result is a function that tries one call of an unknown function. It reports whether the call
-- returned, and all that could be seen of what it did.
local sort, concat = table.sort, table.concat

local function show(value, depth)
  if type(value) == "function" or type(value) == "userdata" then return type(value) end
  if type(value) ~= "table" then return tostring(value) end
  local entries = {}
  for key, inner in next, depth > 0 and value or {}, nil do
    entries[#entries + 1] = show(key, depth - 1) .. "=" .. show(inner, depth - 1)
  end
  sort(entries)
  return "{" .. concat(entries, ",") .. (getmetatable(value) and "}m" or "}")
end

return function(element, call)
  local t, u, calls = {x = element(7)}, {y = element(8), element(9), element(2)}, 0
  for i, number in ipairs({5, 2, 6, 3, 2, 4}) do t[i] = element(number) end
  local function f() calls = calls + 1; return false end
  local seen = {pcall(call, t, u, f)}
  report(seen[1] and "returned " .. show({seen, t, u, calls}, 4):gsub("%c", " ") or "raised")
end
