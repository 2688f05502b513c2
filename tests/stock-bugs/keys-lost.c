/* A table loses keys if memory runs out in a rehash, in Lua 5.1 to 5.3.4 and in LuaJIT.

   The array part grows first. If the new hash part then cannot be allocated, the keys that should
   have moved stay in the old one, where the empty new slots hide them.

     cc keys-lost.c -I LUA LUA/liblua.a -lm -ldl && ./a.out

   where LUA is the folder with lua.h. It exits with 1 if the bug is there. */

#include "lauxlib.h"
#include "lua.h"
#include "lualib.h"

#include <stdio.h>

static const char* const kScript = "collectgarbage('stop')\n"
                                   "for allowed = 0, 3 do\n"
                                   "  local t = {a = 1, b = 1, c = 1}\n"
                                   "  t[1] = 'kept' -- It takes the last free node.\n"
                                   "  pcall(function() allow(allowed); t.d = 1; allow(-1) end)\n"
                                   "  allow(-1)\n"
                                   "  assert(t[1] == 'kept', 't[1] is lost')\n"
                                   "end\n";

static lua_Alloc original;
static int allowed = -1; /* So many more allocations succeed, or all. */

static void* failing(void* context, void* block, size_t oldSize, size_t newSize) {
  if (newSize > 0 && (block == NULL || newSize > oldSize)) {
    if (allowed == 0) return NULL;
    if (allowed > 0) --allowed;
  }
  return original(context, block, oldSize, newSize);
}

static int allow(lua_State* state) {
  allowed = (int)lua_tointeger(state, 1);
  return 0;
}

int main(void) {
  lua_State* state = luaL_newstate();
  void* context = NULL;
  luaL_openlibs(state);
  original = lua_getallocf(state, &context);
  lua_setallocf(state, failing, context);
  lua_register(state, "allow", allow);
  const int failed = luaL_dostring(state, kScript);
  puts(failed ? lua_tostring(state, -1) : "ok");
  return failed;
}
