/* Linked into a Lua whose basic blocks are counted; instrument.cpp makes the counters. The linker
   sends the calls of asin here, and those with an argument that has no arc sine are marks:

     2        a program starts; the blocks that have run for the first time are reported
     3        it ends; its instructions and every block's count are reported
     -1 - s   it ends after s statements; only blocks that set a record for each statement follow

   A program that runs too long is reported as far as it got, and ends the process. The C library
   has no counters, so its few functions that can dominate are charged an estimate. */

/* NOLINTBEGIN(*insecureAPI*, *signal-handler*) */

#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

/* A program and its shared library each have counters of their own. */
#define OWN __attribute__((visibility("hidden")))

struct Block {
  uint64_t count;
  uint32_t instructions;
  uint32_t object;
};

OWN extern struct Block __start_lua_adversary_blocks[] __attribute__((weak));
OWN extern struct Block __stop_lua_adversary_blocks[] __attribute__((weak));
#define BLOCKS __start_lua_adversary_blocks
#define BLOCK_COUNT ((size_t)(__stop_lua_adversary_blocks - BLOCKS))

/* A record has to beat the last by this factor, so that there are few. */
static const float kRecordStep = 1.25F;
/* As Callgrind counts glibc on a processor with AVX2. */
enum { kCallCost = 16, kBytesPerInstruction = 12, kAllocatorCost = 80 };

static long microsecondsAllowed;
static float* records; /* For each block; above 0 once it has run. */
static uint64_t libraryCost;

static void limitTime(long microseconds) {
  const struct itimerval limit = {{0, 0}, {microseconds / 1000000, microseconds % 1000000}};
  setitimer(ITIMER_VIRTUAL, &limit, NULL);
}

/* With no statements, every block that ran is reported. */
static void reportRun(const char* kind, float statements) {
  uint64_t total = libraryCost;
  uint64_t most = 0;
  size_t hottest = 0;
  printf("\n@report %s", kind);
  for (size_t at = 0; at < BLOCK_COUNT; ++at) {
    const uint64_t count = BLOCKS[at].count;
    if (count == 0) continue;
    const uint64_t cost = count * BLOCKS[at].instructions;
    BLOCKS[at].count = 0;
    total += cost;
    if (cost > most) most = cost, hottest = at;
    if (statements > 0) {
      if ((float)count <= kRecordStep * records[at] * statements) continue;
      records[at] = (float)count / statements;
    }
    printf(" %zu %llu", at, (unsigned long long)count);
  }
  printf(" = %llu %zu\n", (unsigned long long)total, hottest);
}

static void cutShort(int signal) {
  (void)signal;
  reportRun("cut", 0);
  fflush(stdout);
  _exit(0);
}

static void reportLayout(void) {
  printf("\n@report layout");
  for (size_t at = 0, from = 0; at < BLOCK_COUNT; from = at) {
    while (at < BLOCK_COUNT && BLOCKS[at].object == BLOCKS[from].object) ++at;
    printf(" %u %zu", BLOCKS[from].object, at - from);
  }
  printf("\n");
}

static void startRun(void) {
  int reports = 0;
  for (size_t at = 0; at < BLOCK_COUNT; ++at) {
    if (BLOCKS[at].count == 0) continue;
    BLOCKS[at].count = 0;
    if (records[at] > 0) continue;
    records[at] = 1e-12F; /* Any count in a program beats it. */
    printf("%s %zu 1", reports++ == 0 ? "\n@report seen" : "", at);
  }
  if (reports > 0) printf("\n");
  libraryCost = 0;
  limitTime(microsecondsAllowed);
}

static int isCounting(void) {
  if (records != NULL) return 1;
  const char* allowed = getenv("LUA_ADVERSARY_MICROSECONDS");
  if (allowed == NULL) return 0;
  microsecondsAllowed = strtol(allowed, NULL, 10);
  records = calloc(BLOCK_COUNT + 1, sizeof *records);
  signal(SIGVTALRM, cutShort);
  reportLayout();
  return records != NULL;
}

double __real_asin(double x);
OWN double __wrap_asin(double x) {
  if (!(x == 2 || x == 3 || x <= -2) || !isCounting()) return __real_asin(x);
  if (x == 2) {
    startRun();
  } else {
    limitTime(0);
    reportRun("counted", x == 3 ? 0 : (float)(-1 - x));
  }
  return 0;
}

#define CHARGED(type, name, cost, parameters, arguments)                                           \
  type __real_##name parameters;                                                                   \
  OWN type __wrap_##name parameters {                                                              \
    libraryCost += (cost);                                                                         \
    return __real_##name arguments;                                                                \
  }
#define FOR_BYTES (kCallCost + size / kBytesPerInstruction)

CHARGED(void*, memmove, FOR_BYTES, (void* to, const void* from, size_t size), (to, from, size))
CHARGED(void*, memcpy, FOR_BYTES, (void* to, const void* from, size_t size), (to, from, size))
CHARGED(void*, memset, FOR_BYTES, (void* to, int byte, size_t size), (to, byte, size))
CHARGED(void*, malloc, kAllocatorCost, (size_t size), (size))
CHARGED(void*, realloc, kAllocatorCost, (void* block, size_t size), (block, size))

/* NOLINTEND(*insecureAPI*, *signal-handler*) */
