/* Linked into a Lua whose basic blocks are counted; instrument.cpp makes the counters. The linker
   sends the calls of asin here, and those with an argument that has no arc sine are marks:

     2        a program starts; the blocks that have run for the first time are reported
     3        it ends; its instructions and every block's count are reported
     -1 - s   it ends after s statements; only blocks that set a record for each statement follow

   A program that passes its limit of instructions is reported as cut, and ends the process. A timer
   only says when to look, so which programs are cut does not depend on the machine. The C library
   has no counters, so its few functions that can dominate are charged an estimate. */

/* NOLINTBEGIN(*insecureAPI*, *signal-handler*) */

#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

/* A program and its shared library each have counters of their own. */
#define OWN __attribute__((visibility("hidden")))

struct Block {
  uint32_t instructions;
  uint32_t object;
};

OWN extern uint64_t __start_lua_adversary_counts[] __attribute__((weak));
OWN extern struct Block __start_lua_adversary_blocks[] __attribute__((weak));
OWN extern struct Block __stop_lua_adversary_blocks[] __attribute__((weak));
#define COUNTS __start_lua_adversary_counts
#define BLOCKS __start_lua_adversary_blocks
#define BLOCK_COUNT ((size_t)(__stop_lua_adversary_blocks - BLOCKS))

/* A record has to beat the last by this factor, so that there are few. */
static const float kRecordStep = 1.25F;
/* As Callgrind counts glibc on a processor with AVX2. */
enum { kCallCost = 16, kBytesPerInstruction = 12, kAllocatorCost = 80 };
enum { kMicrosecondsBetweenLooks = 10000, kStride = 16 };

static uint64_t limit;
static volatile sig_atomic_t isRunning;
static float* records; /* For each block; above 0 once it has run. */
static uint64_t libraryCost;
static unsigned bredRuns;

/* Which of the next so many blocks have run, as bits. Most have not. */
static inline unsigned runAmong(size_t from) {
  const uint64_t* counts = COUNTS + from;
  const size_t length = BLOCK_COUNT - from < kStride ? BLOCK_COUNT - from : kStride;
  uint64_t any = length < kStride;
#pragma GCC unroll 16
  for (size_t at = 0; at < kStride && length == kStride; ++at) any |= counts[at];
  unsigned bits = 0;
  for (size_t at = 0; any != 0 && at < length; ++at) bits |= (unsigned)(counts[at] != 0) << at;
  return bits;
}
/* Declares `at`. */
#define FOR_EACH_RUN                                                                               \
  for (size_t from = 0; from < BLOCK_COUNT; from += kStride)                                       \
    for (size_t bits = runAmong(from), at = 0;                                                     \
         bits != 0 && (at = from + (size_t)__builtin_ctzl(bits), 1); bits &= bits - 1)

/* A tenth of a small program's time would go on printf. */
static void printCount(size_t block, uint64_t count) {
  char text[48];
  char* start = text + sizeof text;
  for (int field = 0; field < 2; ++field, count = block) {
    do *--start = (char)('0' + count % 10);
    while ((count /= 10) != 0);
    *--start = ' ';
  }
  fwrite(start, 1, (size_t)(text + sizeof text - start), stdout);
}

/* With no statements, every block that ran is reported. */
static void reportRun(float statements) {
  uint64_t total = libraryCost;
  uint64_t most = 0;
  size_t hottest = 0;
  bredRuns += statements > 0;
  fputs("\n@report counted", stdout);
  FOR_EACH_RUN {
    const uint64_t count = COUNTS[at];
    const uint64_t cost = count * BLOCKS[at].instructions;
    COUNTS[at] = 0;
    total += cost;
    if (cost > most) most = cost, hottest = at;
    if (statements > 0) {
      if ((float)count <= kRecordStep * records[at] * statements) continue;
      records[at] = (float)count / statements;
    }
    printCount(at, count);
  }
  const int isCut = total >= limit;
  printf(" = %llu %zu%s\n", (unsigned long long)(isCut ? limit : total), hottest,
         isCut ? " cut" : "");
  if (!isCut) return;
  fflush(stdout);
  _exit(0);
}

static void look(int signal) {
  (void)signal;
  if (!isRunning) return;
  uint64_t total = libraryCost;
  FOR_EACH_RUN total += COUNTS[at] * BLOCKS[at].instructions;
  if (total >= limit) reportRun(0);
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
  if (bredRuns % kStride != 0) { /* The same code runs between any two of those. */
    memset(COUNTS, 0, BLOCK_COUNT * sizeof *COUNTS);
    libraryCost = 0;
    return;
  }
  int reports = 0;
  FOR_EACH_RUN {
    COUNTS[at] = 0;
    if (records[at] > 0) continue;
    records[at] = 1e-12F; /* Any count in a program beats it. */
    if (reports++ == 0) fputs("\n@report seen", stdout);
    printCount(at, 1);
  }
  if (reports > 0) printf("\n");
  libraryCost = 0;
}

static int isCounting(void) {
  if (records != NULL) return 1;
  const char* allowed = getenv("LUA_ADVERSARY_INSTRUCTIONS");
  if (allowed == NULL) return 0;
  limit = strtoull(allowed, NULL, 10);
  records = calloc(BLOCK_COUNT + 1, sizeof *records);
  const struct sigaction action = {.sa_handler = look, .sa_flags = SA_RESTART};
  sigaction(SIGVTALRM, &action, NULL);
  const struct itimerval often = {{0, kMicrosecondsBetweenLooks}, {0, kMicrosecondsBetweenLooks}};
  setitimer(ITIMER_VIRTUAL, &often, NULL);
  reportLayout();
  return records != NULL;
}

/* For a tree's own tests, which make no marks: adds each block that ran to a file, as its object
   and its number there. One short write for each keeps processes from mixing their lines. */
__attribute__((destructor)) static void noteWhatRan(void) {
  const char* path = getenv("LUA_ADVERSARY_BLOCKS_RUN");
  FILE* file = path != NULL ? fopen(path, "a") : NULL;
  if (file == NULL) return;
  setvbuf(file, NULL, _IOLBF, 0);
  for (size_t at = 0, from = 0; at < BLOCK_COUNT; ++at) {
    if (BLOCKS[at].object != BLOCKS[from].object) from = at;
    if (COUNTS[at] != 0) fprintf(file, "%u %zu\n", BLOCKS[at].object, at - from);
  }
  fclose(file);
}

double __real_asin(double x);
OWN double __wrap_asin(double x) {
  if (!(x == 2 || x == 3 || x <= -2) || !isCounting()) return __real_asin(x);
  isRunning = 0;
  if (x == 2)
    startRun();
  else
    reportRun(x == 3 ? 0 : (float)(-1 - x));
  isRunning = x == 2;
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
