#include "adversary/real/check/measure.hpp"

#include "adversary/model/growth/ladder.hpp"
#include "adversary/real/interpreter/timing.hpp"
#include "adversary/real/interpreter/trace.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {
namespace {

constexpr std::int64_t kFirstSize = 256;
/// For a program that is too slow for a ladder from the first size.
constexpr std::int64_t kSmallestSize = 4;
/// Down to n = 32, below which the constant costs rule.
constexpr std::size_t kHalvings = 3;
constexpr std::int64_t kLastCountedSize = 8192;
constexpr std::uint64_t kMostCountedOps = 2'000'000;
constexpr std::uint64_t kMostCountedNodes = 40'000'000;
/// A second or two of the model's time.
constexpr std::uint64_t kMostListingEffort = 400'000'000;
/// Where the counts already show a power, time is only wanted for the report.
constexpr double kSecondsAfterCounts = 0.1;
constexpr int kRunsWithStrings = 3;
/// Among so many, the luck of one run's string hashes evens out.
constexpr std::uint64_t kManyRehashes = 1000;
/// One run that is shorter than this is too easily disturbed.
constexpr double kSecondsWorthRepeating = 0.1;
/// More plain inserts take no longer each, unless the build has made them slow too.
constexpr std::uint64_t kMostControlOps = 32768;
/// Twice the size takes a cube this many times as long.
constexpr double kDearestDoubling = 8;
/// Running out of memory is no surprise after a size that took one part in this many of the limit.
constexpr std::uint64_t kMemoryJump = 8;

/// The operations do not depend on the rules, so they are listed under ones that never stall.
Rules roomyRules(const std::optional<Rules>& rules) {
  Rules roomy{.headroom = {1, 1}, .numberHash = NumberHash::Typed};
  if (rules && rules->onlyDoubles()) roomy.numberHash = NumberHash::WordMix;
  return roomy;
}

bool isAtALimit(const ChildFailure& failure) {
  return failure.end == ChildResult::End::TimedOut || failure.end == ChildResult::End::OutOfMemory;
}

class Measurer {
public:
  Measurer(const Interpreter& lua, const NamedCase& subject, const std::optional<Rules>& rules,
           const Budget& allowed)
      : lua_(lua), subject_(subject), rules_(rules), allowed_(allowed),
        budget_{.interrupt = lua.limits().interrupt} {}

  Measurement run() && {
    result_.name = subject_.name;
    result_.digest = digestOf(subject_.text);
    try {
      result_.listed = operationsAt(kFirstSize).value_or(0) > 0;
      for (std::int64_t n = kFirstSize;
           result_.listed && n <= kLastCountedSize && count(n) && subject_.hasSize();)
        n *= 2;
      climbInTime();
      if (result_.listed) compareWithOthers();
    } catch (const ChildFailure& failure) {
      result_.failure =
          (subject_.hasSize() ? "at n = " + std::to_string(size_) + ": " : "") + failure.what();
      result_.crashed = failure.end == ChildResult::End::Crashed;
    }
    return std::move(result_);
  }

private:
  /// Nothing if the model cannot run it. Whether that is the case's fault is for Lua to say.
  std::optional<Run> list(RunOptions options) const {
    if (!subject_.program) return std::nullopt;
    options.shouldStop = [&](const Table& table) {
      return budget_.interrupted() || effortOf(table.costs()) > kMostListingEffort;
    };
    try {
      Run run = runCase(*subject_.program, roomyRules(rules_), options);
      return run.finished ? std::optional(std::move(run)) : std::nullopt;
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  std::optional<std::uint64_t> operationsAt(std::int64_t n) const {
    const auto counted = std::ranges::find(result_.counts, n, &CountRung::n);
    if (counted != result_.counts.end()) return counted->ops;
    const std::optional<Run> run = list({.n = n});
    return run ? std::optional(run->table.costs().ops) : std::nullopt;
  }

  /// Adds a rung of exact counts. False if the ladder should end.
  bool count(std::int64_t n) {
    size_ = n;
    Sequence operations;
    const auto listed = list({.n = n, .onOperation = [&](const Operation& operation, const Table&) {
                                if (operations.size() <= kMostCountedOps)
                                  operations.push_back(operation);
                                if (operation.key.kind == Kind::String) result_.stringKeys = true;
                              }});
    if (!listed || !lua_.watchable() || operations.size() > kMostCountedOps) return false;

    CountRung rung{n, operations.size()};
    const auto wantsMore = [&] { return result_.stringKeys && rung.rehashes.most < kManyRehashes; };
    for (int run = 0; run == 0 || (run < kRunsWithStrings && wantsMore()); ++run) {
      Trace trace;
      try {
        trace = realTraces(lua_, {&operations, 1}, listed->strings)[0];
      } catch (const ChildFailure& failure) {
        if (isAtALimit(failure)) return false; // Watching costs more than running, which decides.
        throw;
      }
      std::uint64_t nodes = 0;
      for (const RehashEvent& event : trace.rehashes) nodes += event.after.hash;
      for (const auto& [spread, value] : {std::pair{&rung.rehashes, trace.rehashes.size()},
                                          {&rung.nodes, nodes},
                                          {&rung.peakBytes, trace.peakBytes}})
        *spread = {run == 0 ? value : std::min(spread->least, value),
                   std::max(spread->most, value)};
      if (rules_ && !result_.stringKeys)
        result_.matchesModel = result_.matchesModel != false &&
                               modelTrace(*rules_, operations).rehashes == trace.rehashes;
    }
    result_.counts.push_back(rung);
    return result_.countGrowth().shape != Growth::Shape::Power &&
           rung.nodes.most < kMostCountedNodes && 2 * rung.ops <= kMostCountedOps;
  }

  Timing timing(std::int64_t n) {
    size_ = n;
    const Timed program{subject_.text, result_.listed};
    Timing timing = timeOn(lua_, program, n);
    if (!program.pure && timing.seconds < kSecondsWorthRepeating)
      timing.seconds = std::min(timing.seconds, timeOn(lua_, program, n).seconds);
    return timing;
  }

  void time(std::int64_t n) {
    const Timing timed = timing(n);
    residentBytes_ = std::max(residentBytes_, timed.residentBytes);
    auto& times = result_.times;
    auto ops = result_.listed ? operationsAt(n) : static_cast<std::uint64_t>(n);
    if (!ops)
      ops = times.empty() ? static_cast<std::uint64_t>(n)
                          : times.back().ops * static_cast<std::uint64_t>(n) /
                                static_cast<std::uint64_t>(times.back().n);
    times.insert(std::ranges::upper_bound(times, n, {}, &TimeRung::n),
                 {n, *ops, timed.seconds, timed.bytes});
  }

  bool wantsLarger() const {
    return subject_.hasSize() && worthDoubling(result_.times) &&
           kDearestDoubling * result_.times.back().seconds < allowed_.secondsLeft() &&
           (result_.countGrowth().shape != Growth::Shape::Power ||
            result_.times.back().seconds <= kSecondsAfterCounts);
  }

  /// A size that outgrows a limit as the sizes below foretold only ends the ladder.
  void endAt(std::int64_t n, const ChildFailure& failure) {
    const ChildLimits& limits = lua_.limits();
    const bool timedOut = failure.end == ChildResult::End::TimedOut;
    size_ = n;
    if (!isAtALimit(failure) || !(timedOut ? explainsTimeout(result_.times, limits.seconds)
                                           : kMemoryJump * residentBytes_ >= limits.memoryBytes))
      throw failure;
    result_.cutShort = "n = " + grouped(static_cast<std::uint64_t>(n)) + " needs more than " +
                       (timedOut ? duration(limits.seconds) + " (--timeout)"
                                 : grouped(limits.memoryBytes >> 20) + " MiB (--memory)");
  }

  /// Doubles from `first` until the signal is clear, and gives the failure that ended it sooner.
  std::optional<ChildFailure> climbFrom(std::int64_t first, std::int64_t last = INT64_MAX) {
    try {
      time(first);
      for (const auto& times = result_.times; wantsLarger() && times.back().n < last;) {
        if (worthHalving(times) && !std::exchange(halved_, true))
          addSmallerSizes(times.size() + kHalvings);
        else
          time(2 * times.back().n);
      }
    } catch (const ChildFailure& failure) {
      return failure;
    }
    return std::nullopt;
  }

  void climbInTime() {
    auto& times = result_.times;
    auto failure = climbFrom(kFirstSize);
    if (failure && times.empty() && subject_.hasSize() && isAtALimit(*failure)) {
      const auto sooner = climbFrom(kSmallestSize, kFirstSize / 2);
      if (sooner) failure = sooner;
      if (!sooner && times.back().n < kFirstSize / 2) failure.reset();
    }
    if (failure) endAt(times.empty() ? size_ : 2 * times.back().n, *failure);
    if (!subject_.hasSize()) return;
    if (times.size() < kFewestTimedSizes && result_.countGrowth().shape != Growth::Shape::Power) {
      addSmallerSizes(kFewestTimedSizes);
      if (!failure && times.size() >= kFewestTimedSizes && wantsLarger())
        if (const auto later = climbFrom(2 * times.back().n)) endAt(size_, *later);
    }
    const Growth growth = result_.timeGrowth();
    if (times.size() >= kFewestTimedSizes && !result_.cutShort &&
        result_.countGrowth().shape != Growth::Shape::Power &&
        (growth.shape == Growth::Shape::Unclear || growth.exponent != std::round(growth.exponent)))
      timeTopAgain();
  }

  void addSmallerSizes(std::size_t sizes) {
    try {
      while (result_.times.size() < sizes && result_.times[0].n > kSmallestSize)
        time(result_.times[0].n / 2);
    } catch (const ChildFailure& failure) {
      if (failure.end != ChildResult::End::Failed) throw; // A program may refuse so small a size.
    }
  }

  /// One disturbed run is the commonest cause of an odd growth. The last size is too dear to
  /// repeat, and can only have been made to look worse, which the next measurement would not
  /// confirm.
  void timeTopAgain() {
    for (TimeRung& rung :
         std::span(result_.times).last(kFewestTimedSizes).first(kFewestTimedSizes - 1))
      rung.seconds = std::min(rung.seconds, timing(rung.n).seconds);
  }

  /// With plain inserts, and with the model.
  void compareWithOthers() {
    const std::uint64_t ops = result_.times.back().ops;
    const std::uint64_t inserts = std::clamp<std::uint64_t>(ops, 1, kMostControlOps);
    try {
      result_.controlSeconds =
          timeOn(lua_, {kBenignCase}, static_cast<std::int64_t>(inserts)).seconds *
          static_cast<double>(ops) / static_cast<double>(inserts);
    } catch (const ChildFailure& failure) {
      if (!isAtALimit(failure)) throw;
    }
    if (!rules_ || !subject_.hasSize() || result_.matchesModel == false ||
        result_.timeGrowth().shape == Growth::Shape::Power)
      return;
    try {
      result_.modelGrowth =
          climb(caseSampler(*subject_.program, *rules_, budget_), {kFirstSize, 7, 50'000'000})
              .growth(Cost::Work);
    } catch (const InputError&) {
      result_.modelGrowth.reset(); // It is past a limit of the model, and Lua has run it.
    }
  }

  const Interpreter& lua_;
  const NamedCase& subject_;
  const std::optional<Rules>& rules_;
  const Budget& allowed_;
  Budget budget_;
  std::int64_t size_ = kFirstSize;  ///< The one that was run last.
  std::uint64_t residentBytes_ = 0; ///< The most of any run.
  bool halved_ = false;
  Measurement result_;
};

} // namespace

double Measurement::slowdown(const TimeRung& rung) const {
  const double plain =
      controlSeconds * static_cast<double>(rung.ops) / static_cast<double>(times.back().ops);
  return plain > 0 ? rung.seconds / plain : 0;
}

Growth Measurement::countGrowth() const {
  std::vector<GrowthPoint> points;
  points.reserve(counts.size());
  for (const CountRung& rung : counts)
    points.push_back({static_cast<double>(rung.ops),
                      static_cast<double>(rung.nodes.least + rung.nodes.most) / 2});
  return recurringPower(points).value_or(classifyGrowth(points));
}

std::pair<Growth, std::string> Measurement::growth() const {
  const Growth byCounts = countGrowth();
  const Growth byTime = timeGrowth();
  if (failure) return {{}, "none"};
  if (byCounts.shape == Growth::Shape::Power && byCounts >= byTime) return {byCounts, "counts"};
  if (byTime.shape != Growth::Shape::Linear) return {byTime, "time"};
  if (byCounts.aboveLinear()) return {byCounts, "counts"};
  if (modelGrowth == Growth{Growth::Shape::NLogN}) return {*modelGrowth, "model"};
  return {byTime, "time"};
}

Measurement measure(const Interpreter& lua, const NamedCase& subject,
                    const std::optional<Rules>& rules, const Budget& allowed) {
  return Measurer(lua, subject, rules, allowed).run();
}

} // namespace luaadv
