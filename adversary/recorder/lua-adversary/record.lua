--- Records the assignments to one table of a running program as a case for `lua-adversary replay`.
-- Pure Lua, for 5.1 to 5.5 and LuaJIT.
--
--   local record = require("lua-adversary.record")
--   local cache, finish = record.table("cache.lua")   -- in place of: local cache = {}
--   ...
--   finish()
--
-- The table is a proxy. Indexing works everywhere; `#`, `pairs` and `ipairs` work from Lua 5.2
-- on; `next`, `rawget` and `rawset` never see its contents. For those, use the real table, which
-- is the third result.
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

--- Returns a new empty table whose assignments go to the file `path`, a function that completes
-- the file, and the real table. Until then the file is `path .. ".partial"`, which can be replayed
-- too. An existing file is never replaced.
function record.table(path)
  local partial = path .. ".partial"
  for _, name in ipairs({ path, partial }) do
    local existing = io.open(name, "rb")
    if existing then
      existing:close()
      error(name .. " exists already", 2)
    end
  end
  local file = assert(io.open(partial, "wb"))
  file:setvbuf("line") -- A program that stalls is usually killed.
  assert(file:write("-- The assignments to one table of a running program.\nlocal t = {}\n"))
  local real, keyText, bytes = {}, keyWriter(), 0

  local function finish()
    if not file then return end
    assert(file:close())
    file = nil
    assert(os.rename(partial, path))
  end

  local function assign(_, key, value)
    real[key] = value
    if not file then return end
    local line = "t[" .. keyText(key) .. (rawequal(value, nil) and "] = nil\n" or "] = true\n")
    bytes = bytes + #line
    assert(file:write(bytes <= MOST_BYTES and line or "-- The recording stopped here, at its size limit.\n"))
    if bytes > MOST_BYTES then finish() end
  end

  return setmetatable({}, {
    __index = real,
    __newindex = assign,
    __len = function() return #real end,
    __pairs = function() return next, real, nil end,
    __ipairs = function() return ipairs(real) end,
  }), finish, real
end

return record
