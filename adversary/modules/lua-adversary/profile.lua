--- `lua-adversary profile` for a host that embeds Lua 5.1 to 5.5 or LuaJIT.
--
--   local profile = require("lua-adversary.profile")
--   profile.start()
--   ...
--   print(profile.stop())   -- or profile.stop({ json = true, html = "stall.html" })
--
-- Require it before other code takes its own copies of coroutine.resume and coroutine.wrap.
local profile = {}

-- A sandbox may take these away later.
local assert, collectgarbage, error, getmetatable = assert, collectgarbage, error, getmetatable
local setmetatable, newproxy, create = setmetatable, newproxy, coroutine.create
local unpack = table.unpack or unpack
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
probe.learn(api)
if jit then
  jit.off(true, true) -- Only this file: the probe cannot work from compiled code.
  probe.noteRunningThread()
  coroutine.wrap(function() probe.noteRunningThread() end)()
else
  probe.followCoroutines(coroutine)
end

-- Lua 5.1 does not say which is the main thread, but modules are nearly always loaded on it.
local mainThread = api > 51 and registry[api < 55 and 1 or 3] or probe.thisThread()

-- In the order of `Callee` in stack.hpp.
local callees = {
  table.insert, table.remove, table.move, next, (pairs({})), rawset, collectgarbage,
  debug.sethook, debug.gethook,
}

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

local function halt(settings)
  if running ~= settings then return end
  probe.stop()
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
    bench = create(ordinaryLines), root = mainThread, ordinaryLines = ordinaryLines,
    renewWitness = renewWitness, compilerStatus = jit and jit.status,
    heapBytes = 1024 * collectgarbage("count"),
  }
  -- It is collected only when the state is closed, and then the probe must let go.
  settings.closer = withFinalizer(function() halt(settings) end)
  local failure = probe.start(settings)
  if failure then error("cannot start a profile: " .. failure, 3) end
  running, registry[profile] = settings, settings
  afterEachCollection(settings)
end

--- Starts to watch this thread of the system, and the coroutines that this one resumes.
function profile.start()
  start(nil)
end

--- Stops, and returns the report as text. With `options.json` it is JSON, and `options.html` names
-- a file for the page. If there is no report, it returns nil and the cause.
function profile.stop(options)
  if not running or running.file then return nil, "no profile was started" end
  halt(running)
  local words = { tool, "profile", "--from-host" }
  if options and options.json then words[#words + 1] = "--json" end
  if options and options.html then words[#words + 1] = "--html=" .. options.html end
  local worked, text = probe.report(unpack(words))
  if worked then return text end
  return nil, "no report from " .. tool .. ": " .. text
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
