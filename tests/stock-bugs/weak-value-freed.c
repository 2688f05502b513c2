/* A use after free in luaH_resize, in Lua 5.4.3 to 5.5.0.

   When an array part shrinks, the values of the vanishing slice are copied to a new hash part that
   the collector cannot see yet. If the next allocation fails once, an emergency collection frees
   those that are weak and clears the old slots. The table then takes the new hash part, with
   pointers to the freed objects.

     cc weak-value-freed.c -I LUA LUA/liblua.a -lm -ldl && ./a.out

   where LUA is the folder with lua.h. It exits with 1 if the bug is there. */

#include "lauxlib.h"
#include "lua.h"
#include "lualib.h"

#include <stdio.h>

static const char* const kScript =
    "collectgarbage('stop')\n"
    "local weak = {__mode = 'v'}\n"
    "local t = setmetatable({1, nil, nil, nil, nil, nil, nil, {}}, weak)\n"
    "local witness = setmetatable({t[8]}, weak)\n"
    "local function wipe() local a, b, c, d, e, f, g, h, i, j, k, l end\n"
    "wipe() -- No register holds the object now.\n"
    "-- The first allocation is the hash part, and the second the array part.\n"
    "pcall(function() failOnce(2); t[100] = true end)\n"
    "assert(t[8] == witness[1], 't[8] is an object that has been freed')\n";

static lua_Alloc original;
static int untilFailure;

static void* failing(void* context, void* block, size_t oldSize, size_t newSize) {
  if (newSize > 0 && untilFailure > 0 && --untilFailure == 0) return NULL;
  return original(context, block, oldSize, newSize);
}

static int failOnce(lua_State* state) {
  untilFailure = (int)lua_tointeger(state, 1);
  return 0;
}

int main(void) {
  lua_State* state = luaL_newstate();
  void* context = NULL;
  luaL_openlibs(state);
  original = lua_getallocf(state, &context);
  lua_setallocf(state, failing, context);
  lua_register(state, "failOnce", failOnce);
  const int failed = luaL_dostring(state, kScript);
  puts(failed ? lua_tostring(state, -1) : "ok");
  return failed;
}
