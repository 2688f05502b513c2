/* The ways into a table that only C code has, as Lua functions. They share a module with watch.c.
   Each symbol that some version lacks is weak, and `watchHas` tells which are there. A key that is
   an int before Lua 5.3 is declared long: on x86-64 a small one is passed alike either way. */

#include "module.h"

#include <string.h>

#define WEAK __attribute__((weak))

WEAK int lua_gettop(lua_State* state);
WEAK int lua_type(lua_State* state, int index);
WEAK int lua_error(lua_State* state);
WEAK void lua_pushinteger(lua_State* state, long number);
WEAK void* lua_touserdata(lua_State* state, int index);
WEAK void lua_pushvalue(lua_State* state, int index);
WEAK int lua_setmetatable(lua_State* state, int index);
WEAK void* lua_newuserdata(lua_State* state, size_t size);
WEAK void* lua_newuserdatauv(lua_State* state, size_t size, int values);
WEAK void lua_createtable(lua_State* state, int slots, int nodes);
/* The getters return the type of the value from Lua 5.3 on, and nothing before. */
WEAK int lua_rawgeti(lua_State* state, int index, long key);
WEAK void lua_rawseti(lua_State* state, int index, long key);
WEAK int lua_geti(lua_State* state, int index, long key);
WEAK void lua_seti(lua_State* state, int index, long key);
WEAK int lua_getfield(lua_State* state, int index, const char* key);
WEAK void lua_setfield(lua_State* state, int index, const char* key);
WEAK int lua_gettable(lua_State* state, int index);
WEAK void lua_settable(lua_State* state, int index);
WEAK int lua_rawgetp(lua_State* state, int index, const void* key);
WEAK void lua_rawsetp(lua_State* state, int index, const void* key);
WEAK int lua_next(lua_State* state, int index);
WEAK void lua_len(lua_State* state, int index);
WEAK size_t lua_rawlen(lua_State* state, int index);
WEAK size_t lua_objlen(lua_State* state, int index);

/* (name): gives true, or nothing. */
int watchHas(lua_State* state) {
  const struct {
    const char* name;
    int exists;
  } functions[] = {{"lua_geti", lua_geti != NULL},
                   {"lua_seti", lua_seti != NULL},
                   {"lua_rawgetp", lua_rawgetp != NULL},
                   {"lua_rawsetp", lua_rawsetp != NULL},
                   {"lua_len", lua_len != NULL},
                   {"lua_rawlen", lua_rawlen != NULL || lua_objlen != NULL}};
  const char* name = lua_tolstring(state, 1, NULL);
  for (size_t at = 0; at < sizeof functions / sizeof *functions; ++at)
    if (strcmp(functions[at].name, name) == 0) return functions[at].exists;
  return 0;
}

static int refuseWith(lua_State* state, const char* message) {
  lua_pushstring(state, message);
  return lua_error(state);
}

/* Returns `results` values, once the stack is seen to hold `height`. */
static int leave(lua_State* state, int height, int results) {
  if (lua_gettop(state) == height) return results;
  return refuseWith(state, "the C API left a wrong number of values on the stack");
}

static int leaveValue(lua_State* state, int height, int type) {
  if (lua_geti == NULL || type == lua_type(state, -1)) return leave(state, height, 1);
  return refuseWith(state, "the C API returned a wrong type");
}

/* Each getter takes (t, k), and each setter (t, k, v). A negative index has to be resolved before
   the stack changes. */

int watchRawGet(lua_State* state) {
  return leaveValue(state, 3, lua_rawgeti(state, -2, numberAt(state, 2)));
}

int watchRawSet(lua_State* state) {
  lua_rawseti(state, -3, numberAt(state, 2));
  return leave(state, 2, 0);
}

int watchGetIndex(lua_State* state) {
  return leaveValue(state, 3, lua_geti(state, -2, numberAt(state, 2)));
}

int watchSetIndex(lua_State* state) {
  lua_seti(state, -3, numberAt(state, 2));
  return leave(state, 2, 0);
}

int watchGetField(lua_State* state) {
  return leaveValue(state, 3, lua_getfield(state, -2, lua_tolstring(state, 2, NULL)));
}

int watchSetField(lua_State* state) {
  lua_setfield(state, -3, lua_tolstring(state, 2, NULL));
  return leave(state, 2, 0);
}

int watchGetKey(lua_State* state) { return leaveValue(state, 2, lua_gettable(state, -2)); }

int watchSetKey(lua_State* state) {
  lua_settable(state, -3);
  return leave(state, 1, 0);
}

int watchGetPointer(lua_State* state) {
  return leaveValue(state, 3, lua_rawgetp(state, -2, lua_touserdata(state, 2)));
}

int watchSetPointer(lua_State* state) {
  lua_rawsetp(state, -3, lua_touserdata(state, 2));
  return leave(state, 2, 0);
}

/* (t, k), as `next`. */
int watchNextKey(lua_State* state) {
  return lua_next(state, -2) ? leave(state, 3, 2) : leave(state, 1, 0);
}

/* (t) */
int watchLength(lua_State* state) {
  lua_len(state, -1);
  return leave(state, 2, 1);
}

int watchRawLength(lua_State* state) {
  lua_pushinteger(state, (int)(lua_rawlen != NULL ? lua_rawlen : lua_objlen)(state, -1));
  return leave(state, 2, 1);
}

/* (slots, nodes) */
int watchCreate(lua_State* state) {
  lua_createtable(state, (int)numberAt(state, 1), (int)numberAt(state, 2));
  return leave(state, 3, 1);
}

/* (metatable): a new userdata that has it. */
int watchUserdata(lua_State* state) {
  if (lua_newuserdatauv != NULL)
    lua_newuserdatauv(state, 1, 0);
  else
    lua_newuserdata(state, 1);
  lua_pushvalue(state, 1);
  lua_setmetatable(state, -2);
  return leave(state, 2, 1);
}
