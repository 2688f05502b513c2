// A sampling tracer. At each tick of the CPU clock a hook is set, which times every line, call and
// return until its credit is spent: a window. The untraced time before the tick is then shared out.
// If the hook was long in coming, the tick fell in one long operation, which gets it all. Otherwise
// it goes to the window's operations, by their times up to that same length. A large rehash opens a
// window too. Where operations are slow, the credit never runs out and all are traced.
//
// A window says nothing of how long compiled code takes. So while LuaJIT compiles, the untraced
// time goes to the line that the tick fell in, and the window ends there. Only for a hot line that
// no window has seen of late does it go on, in the interpreter, for the evidence.
//
// The hook, the allocator and a signal handler all enter here, on one thread. So `state` is the
// only lock: whoever finds it `Busy` leaves only a note. Each nanosecond goes to just one of a
// tally, the probe's own time, another hook's time, the time that ticks missed, or `untracedTime`,
// which waits for the next window.

#include "adversary/probe/tracer.hpp"

#include "adversary/probe/clock.hpp"
#include "adversary/probe/compiler.hpp"
#include "adversary/probe/growth.hpp"
#include "adversary/probe/hook_cost.hpp"
#include "adversary/probe/kept.hpp"
#include "adversary/probe/lists.hpp"
#include "adversary/probe/look.hpp"
#include "adversary/probe/operation.hpp"
#include "adversary/probe/threads.hpp"
#include "adversary/probe/window.hpp"
#include "adversary/probe/witness.hpp"

#include <atomic>
#include <utility>

namespace luaadv::probe {
namespace {

enum class State : std::uint8_t {
  Stopped,
  Idle,
  Open,
  Busy, ///< The probe's own code runs, and a signal must not disturb it.
};

/// The operation that is under way in a window.
struct Underway {
  Nanoseconds start = 0;
  std::optional<Position> position; ///< Unknown for the first, which began before the window.
  lua_State* thread = nullptr;
  Arrival arrival = Arrival::WithinLine;
  bool startsFunction = false;
  std::optional<Place> rehashedAt;
  bool ticked = false; ///< It is the first, and a tick fell in it.
  bool witnessIntact = false;
};

struct Tracer {
  std::atomic<State> state = State::Stopped;
  std::atomic<bool> tickFoundBusy = false;
  Nanoseconds origin = 0;
  Nanoseconds costOfEvent = 0;
  Nanoseconds idleSince = 0;
  Nanoseconds blindTime = 0;    ///< For which every tick has been let pass, up to `idleSince`.
  Nanoseconds untracedTime = 0; ///< Not yet shared out.
  Nanoseconds restsUntil = 0;
  HookCost hookCost;
  double credit = 0;  ///< Nanoseconds that windows may still cost.
  double savings = 0; ///< Towards a window long enough to place a rare operation.
  double lastLongWindow = 0;
  double nextInterpretation = 0;
  bool standsForUntraced = false; ///< Of this window.
  bool compiling = false;         ///< Likewise.
  bool collected = false;
  Underway underway;
} tracer;

void onEvent(lua_State* state, Frame* frame);

void become(State next) { tracer.state.store(next, std::memory_order_release); }

void earn(double nanoseconds) {
  tracer.credit =
      std::max(tracer.credit, std::min<double>(tracer.credit + nanoseconds, kMostCredit));
}

Nanoseconds noteTime() {
  const Nanoseconds now = cpuNow();
  recording->cpuTime = now - tracer.origin;
  return now;
}

void restAfterHooking(Nanoseconds start, Nanoseconds end) {
  recording->probeTime += end - start;
  const Nanoseconds rest = tracer.hookCost.restAfter(end - start);
  if (rest == 0) return;
  tracer.restsUntil = end + rest;
  recording->longestRest = std::max(recording->longestRest, rest);
}

/// On a busy machine, a thread that keeps reading its CPU clock is switched in and out between the
/// kernel's ticks, and gets none. What runs when one comes at last says nothing of all that time.
void endIdleTime(Nanoseconds now, bool staysBlind = false) {
  const Nanoseconds idle = now - std::exchange(tracer.idleSince, now);
  const Nanoseconds sampled = std::min(idle, recording->tickInterval + kLatestTick);
  tracer.untracedTime += sampled;
  recording->missedTime += idle - sampled;
  const Nanoseconds stretch = tracer.blindTime + idle;
  if (staysBlind || tracer.blindTime > 0 || idle > sampled)
    recording->longestUnwatched = std::max(recording->longestUnwatched, stretch);
  tracer.blindTime = staysBlind ? stretch : 0;
}

/// False if it is too early, or the program has a hook or a profiler of its own.
bool openWindow() {
  become(State::Busy);
  const Nanoseconds now = noteTime();
  earn(kTracingShare * static_cast<double>(now - tracer.idleSince));
  const bool taken = hasOtherHook(onEvent) || hasOtherProfiler();
  const bool staysBlind = taken || now < tracer.restsUntil;
  endIdleTime(now, staysBlind);
  if (taken) recording->hookedTime += std::exchange(tracer.untracedTime, 0);
  if (staysBlind) {
    become(State::Idle);
    return false;
  }
  forgetAllocations();
  noteAllBlocks();
  startWindow();
  hookThreads(onEvent);
  leaveCompiledCode();
  tracer.underway = {.start = cpuNow(), .witnessIntact = isWitnessIntact()};
  restAfterHooking(now, tracer.underway.start);
  become(State::Open);
  return true;
}

void closeWindow(Nanoseconds now) {
  if (std::exchange(tracer.standsForUntraced, false) && shareOut(tracer.untracedTime))
    tracer.untracedTime = 0;
  noteLargeBlocksOnly();
  tracer.idleSince = now;
}

/// A long operation has no line yet. It takes a window that lasts until its next turn, so time is
/// saved up for longer and longer tries.
void saveForLongWindow(Nanoseconds took) {
  tracer.savings += kTracingShareOfLong * static_cast<double>(took);
  if (tracer.savings < 2 * tracer.lastLongWindow) return;
  tracer.lastLongWindow = std::exchange(tracer.savings, 0);
  tracer.credit += tracer.lastLongWindow;
}

/// Where the first operation of a window was, from the event that ends it.
TracedOperation firstOperation(lua_State* state, HookEvent event, Nanoseconds took) {
  TracedOperation operation{
      positionWithList(state, event == HookEvent::Call ? 1 : 0,
                       event == HookEvent::Return ? Stage::Returning : Stage::Running, true)};
  if (const auto sort = operation.position.sortLevel)
    positionWithList(state, *sort, Stage::Running, true);
  if (event < HookEvent::Line || operation.position.callee != LibraryFunction::None)
    return operation;
  operation.seen = took >= kLongWait ? Seen::EndOfLong : Seen::EndOfQuick;
  if (tracer.underway.ticked) operation.doing = doingAtTick();
  if (operation.doing == Doing::RunningTrace && took < kLongWait)
    operation.seen = Seen::EndOfCompiled;
  return operation;
}

/// Gives an operation that a tick fell in the time since the last window. Returns that time.
Nanoseconds standForUntraced(const Booking& booking) {
  const Nanoseconds untraced = std::exchange(tracer.untracedTime, 0);
  booking.addTime(static_cast<double>(untraced));
  tracer.standsForUntraced = false;
  if (tracer.compiling)
    accountOf({booking.account->tally->place}).sampledTime += static_cast<double>(untraced);
  return untraced;
}

void gatherEvidence(lua_State* state, HookEvent event, const TracedOperation& operation,
                    Account& account, Nanoseconds unseenStart) {
  const Tally& tally = *account.tally;
  if (tally.place.line == 0) return;
  const NameId table =
      isRehash(tally.activity) ? followGrowth(state, account, operation.made.latest) : tally.table;
  if (operation.took >= kShortestPause)
    enterPause({account.id(), table, operation.took + unseenStart});
  // A line's dear operations say more than its cheap ones.
  const bool isDear =
      2 * operation.took * static_cast<Nanoseconds>(tally.tracedCount) >= tally.tracedTime;
  if (isDear && isDueALook(account))
    takeLook(state, event == HookEvent::Call ? 1 : 0, account, operation.made);
}

Account& endOperation(lua_State* state, HookEvent event, Nanoseconds now) {
  const Underway& underway = tracer.underway;
  const bool isFirst = !underway.position;
  const Nanoseconds measured = now - underway.start;
  const Nanoseconds took = std::max(measured - tracer.costOfEvent, kCheapestLine);
  TracedOperation operation =
      isFirst ? firstOperation(state, event, took) : TracedOperation{*underway.position};
  operation.rehashedAt = underway.rehashedAt;
  operation.took = took;
  operation.made = allocations();
  operation.endedMarking = underway.witnessIntact && !isWitnessIntact();
  Account& account = accountFor(operation);
  const Booking booking{&account, pathCostOf(account, operation.position.caller)};
  const bool isLong = took >= kLongWait;
  // The short end of an operation is mostly the way from the signal to the hook.
  if (!isFirst || isLong || isLargeRehash(operation.made)) {
    recording->probeTime += measured - took;
    enter(operation, account);
    countOnPath(booking, took, underway.arrival);
    booking.addTime(static_cast<double>(took));
    account.tally->estimatedCount += 1;
  } else {
    tracer.untracedTime += measured;
  }
  const Nanoseconds stoodFor =
      underway.ticked && (isLong || tracer.compiling) ? standForUntraced(booking) : 0;
  if (!isFirst && onLuaJit()) recording->interpretedTime += took;
  if (!isFirst && !isLargeRehash(operation.made)) weigh(booking, std::min(took, kLongWait));
  if (!tracer.compiling && account.tally->seen == Seen::EndOfLong)
    saveForLongWindow(took + stoodFor);
  else if (!tracer.compiling && !isFirst && took >= kLongOperation)
    earn(kTracingShareOfLong * static_cast<double>(took));
  // It began at some time between the last two ticks.
  gatherEvidence(state, event, operation, account,
                 std::min(std::min(stoodFor, recording->tickInterval) / 2, took));
  return account;
}

Position positionAfter(lua_State* state, Frame& frame) {
  const Underway& before = tracer.underway;
  const HookEvent event = eventOf(frame);
  if (event >= HookEvent::Line && before.thread == state &&
      before.position->callee == LibraryFunction::None)
    if (const Place place = placeOf(state, frame);
        place.line > 0 && place.source == before.position->place.source)
      return {place, before.position->caller};
  return positionWithList(state, event == HookEvent::Return ? 1 : 0, Stage::Running,
                          event == HookEvent::Call);
}

Arrival arrivalAt(const Position& position, HookEvent event) {
  const Underway& before = tracer.underway;
  if (!before.position || event < HookEvent::Line || position.callee != LibraryFunction::None)
    return Arrival::WithinLine;
  const Place from = before.position->place;
  if (before.startsFunction || from < position.place) return Arrival::FromAbove;
  return event == HookEvent::Line || from != position.place ? Arrival::FromBelow
                                                            : Arrival::WithinLine;
}

/// Whether compiled code is to be interpreted for the rest of this window.
bool interpretsFor(const Account& sampled) {
  Account& line = accountOf({sampled.tally->place});
  const auto elapsed = static_cast<double>(recording->cpuTime);
  if (!tracer.underway.ticked || line.tally->place.line == 0 ||
      elapsed < tracer.nextInterpretation ||
      line.sampledTime <=
          std::max(kLeastShareToLook * elapsed, kInterpretAgainFactor * line.sampledWhenTraced))
    return false;
  line.sampledWhenTraced = line.sampledTime;
  tracer.nextInterpretation = (1 + kCompiledPeriod) * elapsed;
  tracer.credit = kInterpretedCredit;
  return true;
}

/// A window on slow operations may last the whole run.
bool isHeapSizeStale() {
  const auto& heap = recording->heap;
  return heap.count == 0 || recording->cpuTime - heap.end()[-1].at >= recording->tickInterval;
}

void doChores(lua_State* state) {
  if (!tracer.underway.position || isHeapSizeStale()) enterHeapSize(heapBytes(state));
  if ((!tracer.underway.position || tracer.underway.witnessIntact) && !isWitnessIntact())
    renewWitness(state);
  if (!std::exchange(tracer.collected, false)) return;
  checkKeptParts(state);
  countGrownTables(KeyCounting::IfCheap);
}

/// Returns whether the window goes on.
bool step(lua_State* state, Frame& frame, Nanoseconds now) {
  const HookEvent event = eventOf(frame);
  const bool isFirst = !tracer.underway.position;
  if (isFirst) {
    tracer.compiling = isCompiling(state);
    if (onLuaJit() && !tracer.compiling) recording->interpretedTime += tracer.untracedTime;
  }
  Account& ended = endOperation(state, event, now);
  doChores(state);
  if (isFirst && tracer.compiling) {
    // Traces of a recursion that are made anew from its middle are often much slower.
    if ((isRecursing(state) && !hasFoundAnything(*ended.tally)) || !interpretsFor(ended))
      return false;
    flushTraces(state);
  }
  const Position position = positionAfter(state, frame);
  if (!isFirst && event >= HookEvent::Line)
    enterNext(ended, now - tracer.underway.start, position.place);
  tracer.underway = {.position = position,
                     .thread = state,
                     .arrival = arrivalAt(position, event),
                     .startsFunction =
                         event == HookEvent::Call && position.callee == LibraryFunction::None,
                     .witnessIntact = isWitnessIntact()};
  // The program must not have its own hook removed.
  if (tracer.credit <= 0 || position.callee == LibraryFunction::SetHook) {
    if (tracer.compiling) flushTraces(state);
    return false;
  }
  // LuaJIT has no event for the return of a C function, but one for the instruction after it.
  const int mask =
      onLuaJit() && event == HookEvent::Call && position.callee != LibraryFunction::None
          ? kEveryEvent
          : kCallReturnAndLine;
  if (lua_gethookmask(state) != mask && lua_gethook(state) == onEvent)
    lua_sethook(state, onEvent, mask, 1);
  return true;
}

void onEvent(lua_State* state, Frame* frame) {
  if (tracer.state != State::Open || !isWatchedThread()) {
    // A window on another coroutine has left it here, or a new one has inherited it.
    unhook(state, onEvent);
    if (tracer.state == State::Open && isWatchedThread()) hookThreads(onEvent);
    return;
  }
  become(State::Busy);
  const Nanoseconds entered = cpuNow();
  const bool goesOn = step(state, *frame, entered);
  if (!goesOn) unhook(state, onEvent);
  forgetAllocations();
  tracer.underway.start = noteTime();
  recording->probeTime += tracer.underway.start - entered;
  // Looks and chores have allowances of their own.
  tracer.credit -= static_cast<double>(std::min(tracer.underway.start - entered, kLongWait) +
                                       tracer.costOfEvent);
  if (!goesOn) closeWindow(tracer.underway.start);
  become(goesOn ? State::Open : State::Idle);
}

} // namespace

void startTracing(Nanoseconds eventCost) {
  tracer.costOfEvent = eventCost;
  tracer.origin = cpuNow();
  tracer.untracedTime = tracer.restsUntil = 0;
  tracer.hookCost = {};
  tracer.credit = tracer.savings = tracer.lastLongWindow = tracer.nextInterpretation = 0;
  tracer.standsForUntraced = false;
  closeWindow(tracer.origin);
  become(State::Idle);
}

void stopTracing() {
  const State was = tracer.state.exchange(State::Stopped);
  if (was == State::Stopped) return;
  // Another thread's clock says nothing of ours.
  const Nanoseconds now = isWatchedThread() ? noteTime() : tracer.origin + recording->cpuTime;
  // A window that no event came in stands for time that was not seen.
  if (was == State::Idle) endIdleTime(now);
  if (was == State::Idle || tracer.underway.position) {
    closeWindow(now);
    recording->unsampledTime = tracer.untracedTime;
  }
  recording->finished = true;
}

bool isTracing() { return tracer.state != State::Stopped; }

void traceTick() {
  const State found = tracer.state;
  tracer.tickFoundBusy = found == State::Busy;
  if (found == State::Stopped || found == State::Busy) return;
  if (found == State::Open) {
    // The kernel's clock, since the tick may have interrupted a reading of ours.
    recording->cpuTime = readClock(CLOCK_THREAD_CPUTIME_ID) - tracer.origin;
    // If LuaJIT has run Lua code and called no hook, it had put the hook aside at the last tick.
    const bool lostHook = !tracer.underway.position && doingAtTick() != Doing::Unknown;
    if (!lostHook && !hasOtherHook(onEvent) && !hasOtherProfiler()) {
      hookThreads(onEvent);
      if (!tracer.underway.position) leaveCompiledCode();
      return;
    }
    closeWindow(tracer.underway.start);
    if (lostHook) unhook(runningThread(), onEvent);
  }
  if (!openWindow()) return;
  tracer.credit = std::max<double>(tracer.credit, kLeastCredit);
  tracer.standsForUntraced = tracer.underway.ticked = true;
}

void traceRehash() {
  if (tracer.state == State::Idle) openWindow();
}

void placeRehash() {
  // Compiled code does not keep its stack up to date.
  if (tracer.state != State::Open || tracer.underway.position || onLuaJit()) return;
  become(State::Busy);
  if (const Place place = placeFrom(runningThread(), 0); place.line > 0)
    tracer.underway.rehashedAt = place;
  become(State::Open);
}

void traceNewThread() {
  if (tracer.state == State::Open) hookThreads(onEvent);
}

void traceCollection() {
  if (!isWatchedThread()) return;
  tracer.collected = true;
  if (tracer.state == State::Idle && followsAnyPart()) openWindow();
}

int callUnhooked(CFunction function, lua_State* state, lua_State* thread) {
  tracer.tickFoundBusy.store(false, std::memory_order_relaxed);
  const State was = tracer.state.exchange(State::Busy);
  unhook(thread, onEvent);
  const int results = function(state);
  if (was == State::Open) hookThreads(onEvent);
  become(was);
  // The time in `function` is the program's, so its tick is not to be lost.
  if (was == State::Idle && tracer.tickFoundBusy) traceTick();
  return results;
}

} // namespace luaadv::probe
