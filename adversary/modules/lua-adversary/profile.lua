--- `lua-adversary profile` for a host that embeds Lua 5.1 to 5.5 or LuaJIT.
--
--   local profile = require("lua-adversary.profile")
--   profile.start()
--   ...
--   print(profile.stop())   -- or profile.stop({ json = true, html = "stall.html" })
--
-- Require it before other code takes its own copies of coroutine.resume and coroutine.wrap.
local profile = {}

-- A sandbox may take these away later, and a strict one refuses to look up what is absent.
local _G, _VERSION, jit, newproxy = _G, _VERSION, rawget(_G, "jit"), rawget(_G, "newproxy")
local assert, collectgarbage, error, getmetatable = assert, collectgarbage, error, getmetatable
local setmetatable, create = setmetatable, coroutine.create
local ipairs, next, pairs, type, unpack = ipairs, next, pairs, type, table.unpack or unpack
local loaded = package.loaded
local registry = debug.getregistry()

local function exists(path)
  local file = io.open(path, "rb")
  return file and file:close()
end

-- This file is in share/lua/VERSION/lua-adversary below a prefix, or in a checkout.
local here = debug.getinfo(1, "S").source:match("^@(.*/)") or "./"
local prefix, probe
for _, way in ipairs({ "../../../../", "../../../build/" }) do
  local library = here .. way .. "lib/lua-adversary/probe.so"
  if not probe and exists(library) then
    prefix, probe = here .. way, assert(package.loadlib(library, "probeFunctions"))()
  end
end
assert(probe, "lib/lua-adversary/probe.so is missing: build or install lua-adversary")
local tool = prefix .. (exists(prefix .. "bin/lua-adversary") and "bin/" or "") .. "lua-adversary"

local major, minor = _VERSION:match("^Lua (%d)%.(%d)$")
local api = major and major * 10 + minor
assert(api and api >= 51 and api <= 55, "only Lua 5.1 to 5.5 and LuaJIT can be profiled")
assert(2 ^ 24 + 1 ~= 2 ^ 24 and 1 / 2 > 0 and 1 + 2 ^ -60 == 1
  and (not math.maxinteger or math.maxinteger > 2 ^ 62),
  "its numbers are not the usual ones of 64 bits, as in a build with LUA_32BITS")
probe.learn(api)
probe.hideHook(debug)
if jit then
  jit.off(true, true) -- Only this file: the probe cannot work from compiled code.
  -- LuaJIT's profiler forgets its mode if it is started while it runs, as it does for the probe.
  local found, sampler = pcall(require, "jit.profile")
  if found then
    local startSampling, stopSampling = sampler.start, sampler.stop
    function sampler.start(...)
      stopSampling()
      return startSampling(...)
    end
  end
else
  probe.followCoroutines(coroutine)
end

-- Lua 5.1 does not say which is the main thread, but modules are nearly always loaded on it.
local mainThread = api > 51 and registry[api < 55 and 1 or 3] or probe.thisThread()

-- In the order of `Callee` in stack.hpp.
local callees = {
  table.insert, table.remove, table.move, table.sort, table.concat, table.maxn, next, (pairs({})),
  rawset, collectgarbage, debug.sethook,
}

-- The names of the functions of the libraries that are loaded so far.
local function functionNames()
  local names = setmetatable({ [(ipairs({}))] = "ipairs", [(pairs({}))] = "next" }, { __mode = "k" })
  for library, functions in next, loaded do
    local qualifier = library == "_G" and "" or type(library) == "string" and library .. "."
    for name, found in next, qualifier and type(functions) == "table" and functions or {} do
      if type(found) == "function" and type(name) == "string" then
        local spelling = qualifier .. name
        if not names[found] or #spelling < #names[found] then names[found] = spelling end
      end
    end
  end
  return names
end

local function ordinaryLines()
  local sum, t = 0, { 0 }
  for i = 1, 100 do
    sum = sum + t[1]
    t[1] = i
  end
  return sum
end

local witness = setmetatable({ value = true }, { __mode = "v" })
local function renewWitness()
  witness.value = {}
  return witness
end

local function withFinalizer(finalizer)
  if not newproxy then return setmetatable({}, { __gc = finalizer }) end
  local object = newproxy(true)
  getmetatable(object).__gc = finalizer
  return object
end

local running -- The settings, which hold all that the probe needs alive.

local function halt(settings, closing)
  if running ~= settings then return end
  probe.stop(closing)
  running, registry[profile] = nil, nil
end

local function afterEachCollection(settings)
  local rearm
  local function finalizer()
    if running == settings then probe.collected(rearm) end
  end
  function rearm() withFinalizer(finalizer) end
  rearm()
end

local function start(file)
  local settings = {
    file = file, version = jit and jit.version or _VERSION, globals = _G, callees = callees,
    scratch = create(ordinaryLines), root = mainThread, ordinaryLines = ordinaryLines,
    renewWitness = renewWitness, compilerStatus = jit and jit.status,
    functionNames = functionNames(), weakValues = getmetatable(witness),
    heapBytes = 1024 * collectgarbage("count"),
  }
  -- It is collected only when the state is closed, and then the probe must let go.
  settings.closer = withFinalizer(function() halt(settings, true) end)
  local failure = probe.start(settings)
  if failure then error("cannot start a profile: " .. failure, 3) end
  running, registry[profile] = settings, settings
  afterEachCollection(settings)
end

--- Starts to watch this thread of the system, and the coroutines that this one resumes.
function profile.start()
  start(nil)
end

local flags = {
  html = "--html", folded = "--folded", save = "--save", baseline = "--baseline",
  fail_on = "--fail-on", max_pause = "--max-pause",
}

--- Stops, and returns the report as text. If there is no report, it returns nil and the cause.
-- The options are the command's flags: `json`, the files `html`, `folded`, `save` and `baseline`, and
-- `fail_on` and `max_pause`. With one of the last two, a second result says whether the run passed.
function profile.stop(options)
  if not running or running.file then return nil, "no profile was started" end
  halt(running)
  options = options or {}
  local words = { tool, "profile", "--from-host", options.json and "--json" or nil }
  for option, flag in next, flags do
    if options[option] then words[#words + 1] = flag .. "=" .. options[option] end
  end
  local worked, text, passed = probe.report(unpack(words))
  if not worked then return nil, "no report from " .. tool .. ": " .. text end
  if options.fail_on or options.max_pause then return text, passed end
  return text
end

-- How the command starts a profile. It has put this call in the `variables` of the environment,
-- which get back their values; `own` is the user's start-up code that it stands in for.
function profile.attach(file, variables, own)
  for name, value in pairs(variables) do probe.setVariable(name, value or nil) end
  start(file)
  if not own then return end
  if own:sub(1, 1) == "@" then return dofile(own:sub(2)) end
  return assert((loadstring or load)(own, "=LUA_INIT"))()
end

return profile
