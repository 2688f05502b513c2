/* What both files of the module take from the interpreter that loads it. */
#pragma once

#include <stdlib.h>

typedef struct lua_State lua_State; /* NOLINT(modernize-use-using) */

const char* lua_tolstring(lua_State* state, int index, size_t* length);
void lua_pushstring(lua_State* state, const char* text);

/* Through text, since the types of numbers differ from build to build. */
static inline long numberAt(lua_State* state, int index) {
  const char* text = lua_tolstring(state, index, NULL);
  return text != NULL ? strtol(text, NULL, 10) : 0;
}
