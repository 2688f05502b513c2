--- Records the assignments to one table of a running program as a case for `lua-adversary replay`.
-- Pure Lua, for 5.1 to 5.5 and LuaJIT.
--
--   local record = require("lua-adversary.record")
--   local cache, finish = record.table("cache.lua")   -- in place of: local cache = {}
--   ...
--   finish()
--
-- Try `lua-adversary profile` first: it needs no change to the program. This table is a proxy.
-- Indexing and the `table` library work everywhere; `#`, `pairs` and `ipairs` work from Lua 5.2 on;
-- `next`, `rawget` and `rawset` never see its contents. For those, use the real table, which is the
-- third result. A write that is found to have gone around the proxy spoils the recording, loudly.
local record = {}

-- Past this, a case would exceed the size that `replay` reads.
local MOST_BYTES = 200 * 1024 * 1024

local function escape(character) return ("\\%03d"):format(character:byte()) end

local function numberLiteral(number)
  if number == math.huge then return "1/0" end
  if number == -math.huge then return "-1/0" end
  local whole = math.tointeger and math.tointeger(number)
  if not whole then return (("%.17g"):format(number):gsub(",", ".")) end
  return whole == math.mininteger and "-9223372036854775807 - 1" or ("%d"):format(whole)
end

-- A table or function as a key becomes a string of its own, which hashes as evenly.
local function keyWriter()
  local names, count = setmetatable({}, { __mode = "k" }), 0
  return function(key)
    local kind = type(key)
    if kind == "number" then return numberLiteral(key) end
    if kind == "boolean" then return tostring(key) end
    if kind == "string" then return '"' .. key:gsub('[%c"\\\127-\255]', escape) .. '"' end
    if not names[key] then
      count = count + 1
      names[key] = ('"\\000%s %d"'):format(kind, count)
    end
    return names[key]
  end
end

local function warn(message) io.stderr:write("lua-adversary.record: ", message, "\n") end

local function isTaken(path)
  local existing = io.open(path, "rb") or io.open(path .. ".partial", "rb")
  return existing and existing:close()
end

-- `cache.lua`, or else `cache-2.lua` and so on.
local function freePath(wanted)
  local stem, extension = wanted:match("^(.+)(%.%w+)$")
  local path, number = wanted, 1
  while isTaken(path) do
    number = number + 1
    path = (stem or wanted) .. "-" .. number .. (extension or "")
  end
  if path ~= wanted then warn(wanted .. " exists already, so this recording is " .. path) end
  return path
end

local sample = setmetatable({}, { __len = function() return 1 end, __index = { "x" } })
local LENGTH_IS_RAW = #sample == 0
local LIBRARY_IS_RAW = not pcall(table.concat, sample, "", 1, 1)

local function isProxy(t)
  local meta = getmetatable(t)
  return type(meta) == "table" and rawget(meta, record) == true
end

-- Before Lua 5.3 the library goes around metamethods, so it is taught about proxies.
local function teachLibrary()
  local library = { insert = table.insert, remove = table.remove }
  function table.insert(t, ...)
    if not isProxy(t) then return library.insert(t, ...) end
    local last, position, value = #getmetatable(t).__index + 1, ...
    if select("#", ...) == 1 then position, value = last, position end
    for i = last, position + 1, -1 do t[i] = t[i - 1] end
    t[position] = value
  end
  function table.remove(t, ...)
    if not isProxy(t) then return library.remove(t, ...) end
    local last = #getmetatable(t).__index
    local position = ... or last
    if position < 1 or position > last then return end
    local value = t[position]
    for i = position, last - 1 do t[i] = t[i + 1] end
    t[last] = nil
    return value
  end
  -- These add and remove no key, so they can work on the real table.
  for _, name in ipairs({ "concat", "sort", "unpack" }) do
    local original = table[name]
    table[name] = original and function(t, ...)
      return original(isProxy(t) and getmetatable(t).__index or t, ...)
    end
  end
  LIBRARY_IS_RAW = false
end

--- Returns a new empty table whose assignments go to the file `path`, a function that completes
-- the file and returns its path, and the real table. Until then the file is `path .. ".partial"`,
-- which can be replayed too. An existing file is never replaced: the name gets a number.
function record.table(path)
  if LIBRARY_IS_RAW then teachLibrary() end
  path = freePath(path)
  local partial = path .. ".partial"
  local file = assert(io.open(partial, "wb"))
  file:setvbuf("line") -- A program that stalls is usually killed.
  assert(file:write("-- The assignments to one table of a running program.\nlocal t = {}\n"))
  local proxy, real, keyText, bytes = {}, {}, keyWriter(), 0
  local spoiled, firstOverwritten = false, 0

  local function spoil(cause)
    spoiled = true
    local message = "this recording has gaps, since " .. cause .. "; use lua-adversary profile"
    warn(path .. ": " .. message)
    assert(file:write(("error(%q)\n"):format(message)))
  end

  local function checkProxy()
    if spoiled or next(proxy) == nil then return end
    spoil("rawset, or a copy of table.insert, went around the proxy")
  end

  local function finish()
    if not file then return path end
    checkProxy()
    if bytes == 0 and not spoiled then warn(path .. ": no assignment was recorded") end
    assert(file:close())
    file = nil
    assert(os.rename(partial, path))
    return path
  end

  -- Where `#` is always 0, each `t[#t + 1] = v` writes over the first element.
  local function checkLength(key, value)
    if spoiled or key ~= 1 or value == nil or real[1] == nil or real[2] ~= nil then return end
    firstOverwritten = firstOverwritten + 1
    if firstOverwritten == 2 then spoil("`#` is always 0 for the proxy on this version of Lua") end
  end

  local function assign(_, key, value)
    if file and LENGTH_IS_RAW then checkLength(key, value) end
    real[key] = value
    if not file then return end
    checkProxy()
    local line = "t[" .. keyText(key) .. (rawequal(value, nil) and "] = nil\n" or "] = true\n")
    bytes = bytes + #line
    assert(file:write(bytes <= MOST_BYTES and line or "-- The recording stopped here, at its size limit.\n"))
    if bytes > MOST_BYTES then finish() end
  end

  return setmetatable(proxy, {
    [record] = true,
    __index = real,
    __newindex = assign,
    __len = function() return #real end,
    __pairs = function() return next, real, nil end,
    __ipairs = function() return ipairs(real) end,
  }), finish, real
end

return record
