// A host that profiles a program, while another thread runs a second state with the same allocator.
#include <lauxlib.h>
#include <lualib.h>
#include <pthread.h>
#include <stdlib.h>

static void run(lua_State* state, const char* code) {
  if (!luaL_dostring(state, code)) return;
  fprintf(stderr, "%s\n", lua_tostring(state, -1));
  exit(1);
}

static void* work(void* state) {
  run(state, "for _ = 1, 8 do local t = {} for i = 1, 20000 do t[-i], t[i] = i, i end end");
  lua_close(state);
  return NULL;
}

int main(int count, char** words) {
  if (count != 2) return 2;
  lua_State* state = luaL_newstate();
  luaL_openlibs(state);
  lua_pushstring(state, words[1]);
  lua_setglobal(state, "program");
  run(state, "arg, profile = {}, require('lua-adversary.profile'); profile.start()");

  void* data = NULL;
  const lua_Alloc allocate = lua_getallocf(state, &data);
  pthread_t worker;
  pthread_create(&worker, NULL, work, lua_newstate(allocate, data));
  run(state, "dofile(program); print(assert(profile.stop({ json = true })))");
  pthread_join(worker, NULL);

  // The state is closed under a profile that was never stopped.
  run(state, "profile.start(); local t = {} for i = 1, 20000 do t[-i] = i end");
  lua_close(state);
  return 0;
}
