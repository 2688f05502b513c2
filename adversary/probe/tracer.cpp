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

std::atomic<State> tracing = State::Stopped;
Nanoseconds origin = 0;
Nanoseconds costOfEvent = 0;
Nanoseconds idleSince = 0;
Nanoseconds untracedTime = 0; ///< Not yet shared out.
double credit = 0;
double savings = 0;
double lastLongWindow = 0;
Window window;
Underway underway;

void onEvent(lua_State* state, Frame* frame);

void become(State next) { tracing.store(next, std::memory_order_release); }

void earn(double nanoseconds) {
  credit = std::max(credit, std::min<double>(credit + nanoseconds, kMostCredit));
}

Nanoseconds noteTime() {
  const Nanoseconds now = cpuNow();
  recording->cpuTime = now - origin;
  return now;
}

Nanoseconds endIdlePeriod() {
  const Nanoseconds now = noteTime();
  untracedTime += now - idleSince;
  earn(kTracingShare * static_cast<double>(now - idleSince));
  return idleSince = now;
}

/// False if the program has a hook of its own.
bool openWindow() {
  become(State::Busy);
  const Nanoseconds now = endIdlePeriod();
  if (hasOtherHook(onEvent)) {
    recording->hookedTime += std::exchange(untracedTime, 0);
    become(State::Idle);
    return false;
  }
  forgetAllocations();
  noteAllBlocks();
  underway = {.start = now, .witnessIntact = isWitnessIntact()};
  hookThreads(onEvent);
  become(State::Open);
  return true;
}

void closeWindow(Nanoseconds now) {
  const bool shares = window.standsForUntraced && window.weight > 0;
  const double scale = shares ? static_cast<double>(std::exchange(untracedTime, 0)) /
                                    static_cast<double>(window.weight)
                              : 0;
  for (Account* account : window.accounts) {
    Tally& tally = *account->tally;
    tally.estimatedTime += scale * static_cast<double>(std::exchange(account->windowWeight, 0));
    tally.estimatedCount += scale * std::exchange(account->windowCount, 0);
  }
  window.accounts.count = 0;
  window.weight = window.time = window.suspectTime = 0;
  window.standsForUntraced = window.afterCompiledCode = false;
  noteLargeBlocksOnly();
  idleSince = now;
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
  savings += kTracingShareOfLong * static_cast<double>(took);
  if (savings < 2 * lastLongWindow) return;
  lastLongWindow = std::exchange(savings, 0);
  credit += lastLongWindow;
}

/// Its weight is the chance that a tick falls in it without being seen to.
void weigh(Account& account, const Operation& operation) {
  if (!window.afterCompiledCode && isLargeRehash(operation.made)) return;
  if (account.windowCount == 0 && window.accounts.full()) return;
  if (account.windowCount++ == 0) window.accounts.add() = &account;
  const Nanoseconds weight =
      window.afterCompiledCode ? operation.took : std::min(operation.took, kLongWait);
  account.windowWeight += weight;
  window.weight += weight;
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
  const bool isFirst = !underway.position;
  const Nanoseconds measured = now - underway.start;
  const Nanoseconds took = std::max(measured - costOfEvent, kCheapestLine);
  if (isFirst && took < kLongWait && !isLargeRehash(allocations())) {
    untracedTime += measured;
    return nullptr;
  }
  recording->probeTime += measured - took;
  Operation operation = isFirst ? firstOperation(state, frame) : Operation{*underway.position};
  operation.rehashedAt = underway.rehashedAt;
  operation.took = took;
  operation.made = allocations();
  operation.endedMarking = underway.witnessIntact && !isWitnessIntact();
  Account& account = enter(operation);
  Tally& tally = *account.tally;
  tally.estimatedTime += static_cast<double>(took);
  tally.estimatedCount += 1;
  Nanoseconds stoodFor = 0;
  if (underway.ticked && took >= kLongWait) {
    stoodFor = std::exchange(untracedTime, 0);
    tally.estimatedTime += static_cast<double>(stoodFor);
    window.standsForUntraced = false;
  }
  if (!isFirst) weigh(account, operation);
  window.time += took;
  if (isSuspect(account)) window.suspectTime += took;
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
  if (onLuaJit() && underway.position) position.place = underway.position->place;
  const bool shifts = position.callee <= Callee::Move && position.place.line > 0;
  if (shifts && (event == Event::Call || !underway.position))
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
  if (!underway.position && stopCompiler(state)) window.afterCompiledCode = true;
  Account* ended = endOperation(state, frame, now);
  const Position position = positionAfter(state, frame);
  if (ended != nullptr && underway.position && eventOf(frame) == Event::Line)
    enterOrder(*ended, now - underway.start, position.place);
  if ((!underway.position || underway.witnessIntact) && !isWitnessIntact()) renewWitness(state);
  underway = {.position = position, .witnessIntact = isWitnessIntact()};
  // The program must not find our hook, nor have its own removed.
  const bool handlesHooks =
      position.callee == Callee::SetHook || position.callee == Callee::GetHook;
  return credit > 0 && !handlesHooks;
}

void onEvent(lua_State* state, Frame* frame) {
  if (tracing != State::Open) {
    // A window on another coroutine has left it here, or a new one has inherited it.
    unhook(state);
    if (tracing == State::Open) hookThreads(onEvent);
    return;
  }
  become(State::Busy);
  const Nanoseconds entered = cpuNow();
  const bool goesOn = step(state, *frame, entered);
  if (!goesOn) {
    unhook(state);
    restartCompiler(state, static_cast<double>(window.suspectTime) >=
                               kSuspectShare * static_cast<double>(window.time));
  }
  forgetAllocations();
  underway.start = noteTime();
  recording->probeTime += underway.start - entered;
  credit -= static_cast<double>(std::min(underway.start - entered, kLongOperation) + costOfEvent);
  if (!goesOn) closeWindow(underway.start);
  become(goesOn ? State::Open : State::Idle);
}

} // namespace

void startTracing(Nanoseconds eventCost) {
  costOfEvent = eventCost;
  origin = idleSince = cpuNow();
  untracedTime = 0;
  credit = savings = lastLongWindow = 0;
  window.accounts.count = 0;
  closeWindow(origin);
  become(State::Idle);
}

void stopTracing() {
  const State was = tracing.exchange(State::Stopped);
  if (was == State::Stopped) return;
  const Nanoseconds now = noteTime();
  // A window that no event came in stands for time that was not seen.
  if (was == State::Idle) untracedTime += now - idleSince;
  if (was == State::Idle || underway.position) {
    closeWindow(now);
    recording->unsampledTime = untracedTime;
  }
  recording->finished = true;
}

bool isTracing() { return tracing != State::Stopped; }

void traceTick() {
  const State found = tracing;
  if (found == State::Stopped || found == State::Busy) return;
  if (found == State::Open) {
    // The kernel's clock, since the tick may have interrupted a reading of ours.
    recording->cpuTime = readClock(CLOCK_THREAD_CPUTIME_ID) - origin;
    if (!hasOtherHook(onEvent)) {
      hookThreadsAgain(onEvent);
      return leaveCompiledCode();
    }
    closeWindow(underway.start);
  }
  if (!isWindowDue() || !openWindow()) return;
  credit = std::max<double>(credit, kLeastCredit);
  window.standsForUntraced = underway.ticked = true;
  leaveCompiledCode();
}

void traceLargeRehash() {
  if (isCompilerOn())
    noteCompiledRehash();
  else if (tracing == State::Idle)
    openWindow();
}

void placeRehash() {
  if (tracing != State::Open || underway.position || isCompilerOn()) return;
  become(State::Busy);
  if (lua_State* thread = runningThread())
    if (const Place place = placeFrom(thread, 0); place.line > 0) underway.rehashedAt = place;
  become(State::Open);
}

void traceNewThread() {
  if (tracing == State::Open) hookThreads(onEvent);
}

void untraced(lua_State* state, void (*work)(lua_State*)) {
  const State was = tracing.exchange(State::Busy);
  if (was == State::Idle || was == State::Open) {
    const Nanoseconds start = cpuNow();
    work(state);
    const Nanoseconds took = cpuNow() - start;
    recording->probeTime += took;
    (was == State::Idle ? idleSince : underway.start) += took;
  }
  become(was);
}

} // namespace luaadv::probe
