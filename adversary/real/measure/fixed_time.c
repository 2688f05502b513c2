/* Preloaded into a Lua that is counted. Lua seeds its string hash from the time, so this gives both
   sides of a comparison the same one, and each seed another. */

#include <stdlib.h>
#include <time.h>

time_t time(time_t* also) {
  const char* given = getenv("LUA_ADVERSARY_TIME");
  const time_t now = given != NULL ? strtol(given, NULL, 10) : 0;
  if (also != NULL) *also = now;
  return now;
}
