/* A Lua module that prints every allocation, finds their peak or their callers, or makes one fail.
   It uses only functions that are called alike in every version of Lua and in LuaJIT, so one binary
   fits them all. */

#define _GNU_SOURCE /* NOLINT(*reserved-identifier) */

#include "module.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <link.h>
#include <malloc.h>
#include <stdio.h>
#include <string.h>

typedef void* (*Allocator)(void* context, void* block, size_t oldSize, size_t newSize);

Allocator lua_getallocf(lua_State* state, void** context);
void lua_setallocf(lua_State* state, Allocator allocator, void* context);

static Allocator original;
static void* originalContext;
static unsigned long operation;

static void* watching(void* context, void* block, size_t oldSize, size_t newSize) {
  const size_t oldAddress = (size_t)block;
  void* moved = original(context, block, oldSize, newSize);
  /* For a new block, oldSize is a type tag. */
  if (oldAddress != 0 || newSize != 0)
    printf("alloc %lu %zu %zu %zu %zu\n", operation, oldAddress, oldAddress != 0 ? oldSize : 0,
           (size_t)moved, newSize);
  return moved;
}

int watchStart(lua_State* state) {
  original = lua_getallocf(state, &originalContext);
  lua_setallocf(state, watching, originalContext);
  operation = 0;
  return 0;
}

/* For runs that are only counted. Giving pages back at each rehash, and faulting them in again,
   can take a hundred times as long as the rehash. */
int watchKeepPages(lua_State* state) {
  (void)state;
#ifdef __GLIBC__
  enum { kLargestThreshold = 32 << 20 }; /* That glibc takes for mapping. */
  mallopt(M_MMAP_THRESHOLD, kLargestThreshold);
  mallopt(M_TRIM_THRESHOLD, 2 * kLargestThreshold);
#endif
  return 0;
}

/* Called before each operation. */
int watchNext(lua_State* state) {
  (void)state;
  ++operation;
  return 0;
}

/* Must be called: Lua unloads this module before its last frees. */
int watchStop(lua_State* state) {
  lua_setallocf(state, original, originalContext);
  return 0;
}

static long long held, mostHeld;

static void* weighing(void* context, void* block, size_t oldSize, size_t newSize) {
  const long long before = block != NULL ? (long long)oldSize : 0;
  void* moved = original(context, block, oldSize, newSize);
  if (moved != NULL || newSize == 0) held += (long long)newSize - before;
  if (held > mostHeld) mostHeld = held;
  return moved;
}

int watchPeakStart(lua_State* state) {
  original = lua_getallocf(state, &originalContext);
  lua_setallocf(state, weighing, originalContext);
  held = mostHeld = 0;
  return 0;
}

/* Must be called too. Gives the most bytes that were held beyond those at the start, as text. */
int watchPeakStop(lua_State* state) {
  watchStop(state);
  char digits[32];
  snprintf(digits, sizeof digits, "%lld", mostHeld); /* NOLINT(*insecureAPI*) */
  lua_pushstring(state, digits);
  return 1;
}

enum { kFrames = 6, kMostStacks = 1024, kBlockBits = 22, kMostProbes = 64 };
static struct Stack {
  void* frames[kFrames];
  size_t bytes, bytesAtPeak;
} stacks[kMostStacks];
static size_t stackCount;
/* By open addressing. Nothing is removed, since an address comes back. */
static struct Owned {
  const void* block;
  struct Stack* stack;
}* owners;

/* Null if there is no room. */
static struct Owned* ownerOf(const void* block) {
  const size_t home = (size_t)block / sizeof(struct Owned);
  for (size_t probe = 0; owners != NULL && probe < kMostProbes; ++probe) {
    struct Owned* owned = &owners[(home + probe * probe) % (1 << kBlockBits)];
    if (owned->block == NULL) owned->block = block;
    if (owned->block == block) return owned;
  }
  return NULL;
}

static struct Stack* stackOf(const struct Stack* now) {
  size_t at = 0;
  while (at < stackCount && memcmp(&stacks[at], now, sizeof now->frames) != 0) ++at;
  if (at == stackCount && at < kMostStacks) stacks[stackCount++] = *now;
  return at < stackCount ? &stacks[at] : NULL;
}

static void* tracing(void* context, void* block, size_t oldSize, size_t newSize) {
  struct Owned* old = block != NULL ? ownerOf(block) : NULL;
  void* moved = weighing(context, block, oldSize, newSize);
  if (moved == NULL && newSize != 0) return NULL;
  if (old != NULL && old->stack != NULL) {
    old->stack->bytes -= oldSize;
    old->stack = NULL;
  }
  struct Owned* fresh = newSize != 0 ? ownerOf(moved) : NULL;
  if (fresh == NULL) return moved;
  struct Stack now = {{NULL}, 0, 0};
  backtrace(now.frames, kFrames);
  fresh->stack = stackOf(&now);
  if (fresh->stack != NULL) fresh->stack->bytes += newSize;
  for (size_t at = 0; held == mostHeld && at < stackCount; ++at)
    stacks[at].bytesAtPeak = stacks[at].bytes;
  return moved;
}

int watchStacksStart(lua_State* state) {
  owners = calloc(1 << kBlockBits, sizeof *owners);
  original = lua_getallocf(state, &originalContext);
  lua_setallocf(state, tracing, originalContext);
  held = mostHeld = 0;
  return 0;
}

/* Must be called too. Prints the bytes that each stack held at the peak, and then each of its calls
   as an offset and an object, which has no name if it is the program. */
int watchStacksStop(lua_State* state) {
  watchStop(state);
  for (size_t at = 0; at < stackCount; ++at) {
    printf("\n@report stack %zu", stacks[at].bytesAtPeak);
    for (int frame = 1; frame < kFrames; ++frame) {
      Dl_info info;
      struct link_map* object = NULL;
      if (dladdr1(stacks[at].frames[frame], &info, (void**)&object, RTLD_DL_LINKMAP) != 0)
        printf("\t%zu %s", (size_t)stacks[at].frames[frame] - object->l_addr - 1, object->l_name);
    }
    printf("\n");
  }
  return 0;
}

static long requests, firstRefused, lastRefused, refusals;
static int shrinkingFails;

static void* refusing(void* context, void* block, size_t oldSize, size_t newSize) {
  const int canFail = newSize != 0 && (block == NULL || newSize > oldSize || shrinkingFails);
  requests += canFail;
  if (canFail && requests >= firstRefused && requests <= lastRefused) {
    ++refusals;
    return NULL;
  }
  return original(context, block, oldSize, newSize);
}

static int refuse(lua_State* state, int alsoShrinking) {
  if (lua_getallocf(state, NULL) == refusing) watchStop(state);
  firstRefused = numberAt(state, 1);
  lastRefused = numberAt(state, 2);
  if (firstRefused == 0) return 0;
  requests = 0;
  shrinkingFails = alsoShrinking;
  original = lua_getallocf(state, &originalContext);
  lua_setallocf(state, refusing, originalContext);
  return 0;
}

/* (a, b): counted from now, requests a to b for memory fail. Must be called again, without
   arguments. */
int watchRefuse(lua_State* state) { return refuse(state, 1); }

/* The same for a Lua whose manual says that a block never fails to shrink. */
int watchRefuseGrowth(lua_State* state) { return refuse(state, 0); }

int watchReportRefusals(lua_State* state) {
  (void)state;
  printf("\n@report refused %ld\n", refusals);
  return 0;
}
