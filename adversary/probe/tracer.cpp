// A sampling tracer. At each tick of the CPU clock a hook is set, which times every line, call and
// return until its credit is spent: a window. The untraced time before the tick is then shared out.
// If the hook was long in coming, the tick fell in one long operation, which gets it all. Otherwise
// it goes to the window's operations, by their times up to that same length. A large rehash opens a
// window too. Where operations are slow, the credit never runs out and all are traced.
//
// The hook, the allocator and a signal handler all enter here, on one thread. So `state` is the
// only lock: whoever finds it `Busy` touches nothing. Each nanosecond goes to just one of a tally,
// the probe's own time, another hook's time, or `untracedTime`, which waits for the next window.

#include "adversary/probe/tracer.hpp"

#include "adversary/probe/clock.hpp"
#include "adversary/probe/compiler.hpp"
#include "adversary/probe/look.hpp"
#include "adversary/probe/operation.hpp"
#include "adversary/probe/threads.hpp"
#include "adversary/probe/witness.hpp"

#include <atomic>
#include <utility>

namespace luaadv::probe {
namespace {

enum class State : std::uint8_t {
  Stopped,
  Idle,
  Open,
  Busy, ///< The probe's own code runs, and a signal must touch nothing.
};

struct Window {
  Bounded<Account*, 4096> accounts;
  Nanoseconds weight = 0;
  Nanoseconds time = 0;
  Nanoseconds suspectTime = 0;
  bool standsForUntraced = false;
  bool afterCompiledCode = false;
};

/// The operation that is under way in a window.
struct Underway {
  Nanoseconds start = 0;
  std::optional<Position> position; ///< Unknown for the first, which began before the window.
  std::optional<Place> rehashedAt;
  bool ticked = false; ///< It is the first, and a tick fell in it.
  bool witnessIntact = false;
};

struct Tracer {
  std::atomic<State> state = State::Stopped;
  Nanoseconds origin = 0;
  Nanoseconds costOfEvent = 0;
  Nanoseconds idleSince = 0;
  Nanoseconds untracedTime = 0; ///< Not yet shared out.
  double credit = 0;            ///< Nanoseconds that windows may still cost.
  double savings = 0;           ///< Towards a window long enough to place a rare operation.
  double lastLongWindow = 0;
  Window window;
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

Nanoseconds endIdlePeriod() {
  const Nanoseconds now = noteTime();
  tracer.untracedTime += now - tracer.idleSince;
  earn(kTracingShare * static_cast<double>(now - tracer.idleSince));
  return tracer.idleSince = now;
}

/// False if the program has a hook of its own.
bool openWindow() {
  become(State::Busy);
  const Nanoseconds now = endIdlePeriod();
  if (hasOtherHook(onEvent)) {
    recording->hookedTime += std::exchange(tracer.untracedTime, 0);
    become(State::Idle);
    return false;
  }
  forgetAllocations();
  noteAllBlocks();
  tracer.underway = {.start = now, .witnessIntact = isWitnessIntact()};
  hookThreads(onEvent);
  become(State::Open);
  return true;
}

void closeWindow(Nanoseconds now) {
  const bool shares = tracer.window.standsForUntraced && tracer.window.weight > 0;
  const double scale = shares ? static_cast<double>(std::exchange(tracer.untracedTime, 0)) /
                                    static_cast<double>(tracer.window.weight)
                              : 0;
  for (Account* account : tracer.window.accounts) {
    Tally& tally = *account->tally;
    tally.estimatedTime += scale * static_cast<double>(std::exchange(account->windowWeight, 0));
    tally.estimatedCount += scale * std::exchange(account->windowCount, 0);
  }
  tracer.window.accounts.count = 0;
  tracer.window.weight = tracer.window.time = tracer.window.suspectTime = 0;
  tracer.window.standsForUntraced = tracer.window.afterCompiledCode = false;
  noteLargeBlocksOnly();
  tracer.idleSince = now;
}

bool isLargeRehash(const Allocations& made) {
  return std::max(made.hash.before, made.hash.after) >= kTimedNodes ||
         std::max(made.array.before, made.array.after) >= kTimedSlots;
}

/// Whether slow tables may be behind it.
bool isSuspect(const Account& account) {
  const Tally& tally = *account.tally;
  if (tally.activity == Activity::Shift) return tally.amount > kSuspectShift * tally.amounts;
  return account.looksSlow || (tally.activity == Activity::CollectorCall && tally.longCount > 1);
}

/// A long operation has no line yet. It takes a window that lasts until its next turn, so time is
/// saved up for longer and longer tries.
void saveForLongWindow(Nanoseconds took) {
  tracer.savings += kTracingShareOfLong * static_cast<double>(took);
  if (tracer.savings < 2 * tracer.lastLongWindow) return;
  tracer.lastLongWindow = std::exchange(tracer.savings, 0);
  tracer.credit += tracer.lastLongWindow;
}

/// Its weight is the chance that a tick falls in it without being seen to.
void weigh(Account& account, const Operation& operation) {
  if (!tracer.window.afterCompiledCode && isLargeRehash(operation.made)) return;
  if (account.windowCount == 0 && tracer.window.accounts.full()) return;
  if (account.windowCount++ == 0) tracer.window.accounts.add() = &account;
  const Nanoseconds weight =
      tracer.window.afterCompiledCode ? operation.took : std::min(operation.took, kLongWait);
  account.windowWeight += weight;
  tracer.window.weight += weight;
}

/// Where the first operation of a window was, from the event that ends it.
Operation firstOperation(lua_State* state, Frame& frame) {
  const Event event = eventOf(frame);
  if (event == Event::Line) {
    if (const Place place = placeOf(state, frame); place.line > 0) return {{place}, false};
  }
  return {positionFrom(state, event == Event::Call ? 1 : 0)};
}

/// Returns its account, or null for the short end of an operation that a tick fell in.
Account* endOperation(lua_State* state, Frame& frame, Nanoseconds now) {
  const bool isFirst = !tracer.underway.position;
  const Nanoseconds measured = now - tracer.underway.start;
  const Nanoseconds took = std::max(measured - tracer.costOfEvent, kCheapestLine);
  if (isFirst && took < kLongWait && !isLargeRehash(allocations())) {
    tracer.untracedTime += measured;
    return nullptr;
  }
  recording->probeTime += measured - took;
  Operation operation =
      isFirst ? firstOperation(state, frame) : Operation{*tracer.underway.position};
  operation.rehashedAt = tracer.underway.rehashedAt;
  operation.took = took;
  operation.made = allocations();
  operation.endedMarking = tracer.underway.witnessIntact && !isWitnessIntact();
  Account& account = enter(operation);
  Tally& tally = *account.tally;
  tally.estimatedTime += static_cast<double>(took);
  tally.estimatedCount += 1;
  Nanoseconds stoodFor = 0;
  if (tracer.underway.ticked && took >= kLongWait) {
    stoodFor = std::exchange(tracer.untracedTime, 0);
    tally.estimatedTime += static_cast<double>(stoodFor);
    tracer.window.standsForUntraced = false;
  }
  if (!isFirst) weigh(account, operation);
  tracer.window.time += took;
  if (isSuspect(account)) tracer.window.suspectTime += took;
  if (tally.activity == Activity::Unplaced)
    saveForLongWindow(took + stoodFor);
  else if (took >= kLongOperation)
    earn(kTracingShareOfLong * static_cast<double>(took));
  if (tally.place.line > 0 && isDueALook(account)) takeLook(state, account, operation.made);
  return &account;
}

Position positionAfter(lua_State* state, Frame& frame) {
  const Event event = eventOf(frame);
  if (event == Event::Line)
    if (const Place place = placeOf(state, frame); place.line > 0) return {place};
  const bool returns = event == Event::Return;
  Position position = positionFrom(state, returns ? 1 : 0);
  if (returns || position.callee == Callee::None) return position;
  // LuaJIT drops the frame that makes a tail call, even to a library function.
  if (onLuaJit() && tracer.underway.position) position.place = tracer.underway.position->place;
  const bool shifts = position.callee <= Callee::Move && position.place.line > 0;
  if (shifts && (event == Event::Call || !tracer.underway.position))
    enterShift(position.place, elementsShifted(state, frame, position.callee));
  return position;
}

void unhook(lua_State* state) {
  if (lua_gethook(state) == onEvent) lua_sethook(state, nullptr, 0, 0);
}

/// Returns whether the window goes on.
bool step(lua_State* state, Frame& frame, Nanoseconds now) {
  if (lua_gethookmask(state) != kCallReturnAndLine && lua_gethook(state) == onEvent)
    lua_sethook(state, onEvent, kCallReturnAndLine, 0);
  if (!tracer.underway.position && stopCompiler(state)) tracer.window.afterCompiledCode = true;
  Account* ended = endOperation(state, frame, now);
  const Position position = positionAfter(state, frame);
  if (ended != nullptr && tracer.underway.position && eventOf(frame) == Event::Line)
    enterOrder(*ended, now - tracer.underway.start, position.place);
  if ((!tracer.underway.position || tracer.underway.witnessIntact) && !isWitnessIntact())
    renewWitness(state);
  tracer.underway = {.position = position, .witnessIntact = isWitnessIntact()};
  // The program must not find our hook, nor have its own removed.
  const bool handlesHooks =
      position.callee == Callee::SetHook || position.callee == Callee::GetHook;
  return tracer.credit > 0 && !handlesHooks;
}

void onEvent(lua_State* state, Frame* frame) {
  if (tracer.state != State::Open) {
    // A window on another coroutine has left it here, or a new one has inherited it.
    unhook(state);
    if (tracer.state == State::Open) hookThreads(onEvent);
    return;
  }
  become(State::Busy);
  const Nanoseconds entered = cpuNow();
  const bool goesOn = step(state, *frame, entered);
  if (!goesOn) {
    unhook(state);
    restartCompiler(state, static_cast<double>(tracer.window.suspectTime) >=
                               kSuspectShare * static_cast<double>(tracer.window.time));
  }
  forgetAllocations();
  tracer.underway.start = noteTime();
  recording->probeTime += tracer.underway.start - entered;
  tracer.credit -= static_cast<double>(std::min(tracer.underway.start - entered, kLongOperation) +
                                       tracer.costOfEvent);
  if (!goesOn) closeWindow(tracer.underway.start);
  become(goesOn ? State::Open : State::Idle);
}

} // namespace

void startTracing(Nanoseconds eventCost) {
  tracer.costOfEvent = eventCost;
  tracer.origin = tracer.idleSince = cpuNow();
  tracer.untracedTime = 0;
  tracer.credit = tracer.savings = tracer.lastLongWindow = 0;
  tracer.window.accounts.count = 0;
  closeWindow(tracer.origin);
  become(State::Idle);
}

void stopTracing() {
  const State was = tracer.state.exchange(State::Stopped);
  if (was == State::Stopped) return;
  const Nanoseconds now = noteTime();
  // A window that no event came in stands for time that was not seen.
  if (was == State::Idle) tracer.untracedTime += now - tracer.idleSince;
  if (was == State::Idle || tracer.underway.position) {
    closeWindow(now);
    recording->unsampledTime = tracer.untracedTime;
  }
  recording->finished = true;
}

bool isTracing() { return tracer.state != State::Stopped; }

void traceTick() {
  const State found = tracer.state;
  if (found == State::Stopped || found == State::Busy) return;
  if (found == State::Open) {
    // The kernel's clock, since the tick may have interrupted a reading of ours.
    recording->cpuTime = readClock(CLOCK_THREAD_CPUTIME_ID) - tracer.origin;
    if (!hasOtherHook(onEvent)) {
      hookThreadsAgain(onEvent);
      return leaveCompiledCode();
    }
    closeWindow(tracer.underway.start);
  }
  if (!isWindowDue() || !openWindow()) return;
  tracer.credit = std::max<double>(tracer.credit, kLeastCredit);
  tracer.window.standsForUntraced = tracer.underway.ticked = true;
  leaveCompiledCode();
}

void traceLargeRehash() {
  if (isCompilerOn())
    noteCompiledRehash();
  else if (tracer.state == State::Idle)
    openWindow();
}

void placeRehash() {
  if (tracer.state != State::Open || tracer.underway.position || isCompilerOn()) return;
  become(State::Busy);
  if (lua_State* thread = runningThread())
    if (const Place place = placeFrom(thread, 0); place.line > 0)
      tracer.underway.rehashedAt = place;
  become(State::Open);
}

void traceNewThread() {
  if (tracer.state == State::Open) hookThreads(onEvent);
}

void untraced(lua_State* state, void (*work)(lua_State*)) {
  const State was = tracer.state.exchange(State::Busy);
  if (was == State::Idle || was == State::Open) {
    const Nanoseconds start = cpuNow();
    work(state);
    const Nanoseconds took = cpuNow() - start;
    recording->probeTime += took;
    (was == State::Idle ? tracer.idleSince : tracer.underway.start) += took;
  }
  become(was);
}

} // namespace luaadv::probe
