// One case has up to three witnesses. If the model can list its operations, they are replayed under
// a watch on the allocator, for exact counts. It is always timed, in a fresh process for each size.
// And the rules that explain the build are asked about what neither of those can show.

#include "adversary/real/check/measure.hpp"

#include "adversary/programs/counts.hpp"
#include "adversary/real/interpreter/timing.hpp"
#include "adversary/real/interpreter/trace.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv {
namespace {

constexpr std::int64_t kLastCountedSize = 8192;
constexpr std::uint64_t kMostCountedOps = 2'000'000;
constexpr std::uint64_t kMostCountedNodes = 40'000'000;
constexpr int kRunsWithStrings = 3;
/// Among so many, the luck of one run's string hashes evens out.
constexpr std::uint64_t kManyRehashes = 1000;
/// More plain inserts take no longer each, unless the build has made them slow too.
constexpr std::uint64_t kMostControlOps = 32768;
/// Twice the size takes a cube this many times the time or the memory.
constexpr std::uint64_t kSteepestDoubling = 8;

Rules roomyRules(const std::optional<Rules>& rules) {
  Rules roomy = kRoomyRules;
  if (rules && rules->onlyDoubles()) roomy.numberHash = NumberHash::WordMix;
  return roomy;
}

bool isAtALimit(const ChildFailure& failure) {
  return failure.end == ChildResult::End::TimedOut || failure.end == ChildResult::End::OutOfMemory;
}

Rung rungOf(const TimeRung& rung) {
  return timedRung(rung.n, static_cast<double>(rung.ops), rung.seconds, 0, rung.conditions);
}

Rung rungOf(const CountRung& rung) {
  const auto operations = static_cast<double>(rung.ops);
  const double nodes = static_cast<double>(rung.nodes.least + rung.nodes.most) / 2;
  return countedRung(rung.n, operations, nodes, operations);
}

class Measurer {
public:
  Measurer(const Interpreter& lua, const NamedCase& subject, const std::optional<Rules>& rules)
      : lua_(lua), subject_(subject), rules_(rules), result_{subject.name, digestOf(subject.text)} {
  }

  Measurement run() && {
    try {
      const std::int64_t first = subject_.timing.first;
      result_.listed = operationsAt(first).value_or(0) > 0;
      climbInTime();
      if (lua_.abilities().narrowIntegers)
        result_.numbers =
            hasWideKeys(subject_, result_.lastSize) ? Numbers::TooNarrow : Numbers::Narrow;
      if (result_.listed) {
        climb([&](std::int64_t n) { return count(n); },
              {.first = first, .largest = lastCountedSize()});
        compareWithOthers();
      }
    } catch (const ChildFailure& failure) {
      result_.end = failure.end;
      if (!result_.unfinished())
        result_.failure =
            (subject_.hasSize() ? "at n = " + std::to_string(result_.lastSize) + ": " : "") +
            failure.what();
    }
    if (lua_.limits().deadline.expired() && !result_.failure)
      result_.end = ChildResult::End::Interrupted;
    return std::move(result_);
  }

private:
  /// Nothing if the model cannot run it. Whether that is the case's fault is for Lua to say.
  std::optional<Run> list(RunOptions options) const {
    if (!subject_.program) return std::nullopt;
    options.shouldStop = [&](const Table& table) {
      return lua_.limits().deadline.expired() || effortOf(table.costs()) > kEffortOfASecond;
    };
    try {
      Run run = runCase(*subject_.program, roomyRules(rules_), options);
      return run.finished ? std::optional(std::move(run)) : std::nullopt;
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  std::optional<std::uint64_t> operationsAt(std::int64_t n) const {
    const std::optional<Run> run = list({.n = n});
    return run ? std::optional(run->table.costs().ops) : std::nullopt;
  }

  /// A case whose time is a power is as slow to count, so it is counted no further than it was
  /// timed.
  std::int64_t lastCountedSize() const {
    const std::int64_t first = subject_.timing.first;
    if (!subject_.hasSize()) return first;
    if (!result_.byTime().growth.isPower()) return kLastCountedSize;
    return std::clamp(result_.times.back().n, first << (kFewestRungs - 1), kLastCountedSize);
  }

  std::optional<Rung> count(std::int64_t n) {
    if (const auto& counts = result_.counts;
        !lua_.watchable() || (!counts.empty() && (counts.back().nodes.most >= kMostCountedNodes ||
                                                  2 * counts.back().ops > kMostCountedOps)))
      return std::nullopt;
    result_.lastSize = n;
    Sequence operations;
    const auto listed = list({.n = n, .onOperation = [&](const Operation& operation, const Table&) {
                                if (operations.size() <= kMostCountedOps)
                                  operations.push_back(operation);
                                if (operation.key.kind == Kind::String) result_.stringKeys = true;
                              }});
    if (!listed || operations.size() > kMostCountedOps) return std::nullopt;

    CountRung rung{n, operations.size()};
    const auto wantsMore = [&] { return result_.stringKeys && rung.rehashes.most < kManyRehashes; };
    for (int run = 0; run == 0 || (run < kRunsWithStrings && wantsMore()); ++run) {
      Trace trace;
      try {
        trace = realTraces(lua_, {&operations, 1}, listed->strings)[0];
      } catch (const ChildFailure& failure) {
        if (isAtALimit(failure)) return std::nullopt; // Watching costs more than running.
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
    return rungOf(rung);
  }

  /// Keeps the least time that was seen at each size. Throws ChildFailure.
  Rung time(std::int64_t n) {
    result_.lastSize = n;
    const Timing timed = timeOn(lua_, {subject_.text, result_.listed}, n);
    peakBytes_ = std::max(peakBytes_, timed.usage.peakBytes);
    auto& times = result_.times;
    auto rung = std::ranges::lower_bound(times, n, {}, &TimeRung::n);
    if (rung == times.end() || rung->n != n) {
      auto ops = result_.listed ? operationsAt(n) : static_cast<std::uint64_t>(n);
      if (!ops && times.size() > 1 && rung == times.end()) // Too many to list; the trend goes on.
        ops = times.back().ops * times.back().ops / std::max<std::uint64_t>(rung[-2].ops, 1);
      rung = times.insert(rung,
                          {n, ops.value_or(n), timed.seconds, timed.bytes, timed.usage.conditions});
    }
    if (timed.usage.conditions.paced(timed.seconds) < rung->conditions.paced(rung->seconds))
      *rung = {n, rung->ops, timed.seconds, timed.bytes, timed.usage.conditions};
    return rungOf(*rung);
  }

  /// A size that outgrows a limit as the sizes below foretold only ends the ladder.
  void endAt(std::int64_t n, const ChildFailure& failure) {
    const ChildLimits& limits = lua_.limits();
    const bool timedOut = failure.end == ChildResult::End::TimedOut;
    result_.lastSize = n;
    if (!isAtALimit(failure) || (timedOut ? result_.mostSecondsAt(n) < limits.seconds
                                          : kSteepestDoubling * peakBytes_ < limits.memoryBytes))
      throw failure;
    result_.cutShort = "n = " + grouped(n) + " needs more than " +
                       (timedOut ? duration(limits.seconds) + " (--timeout)"
                                 : grouped(limits.memoryBytes >> 20) + " MiB (--memory)");
  }

  void climbInTime() {
    // Operations that outgrow n are finding enough, and listing them takes as long as timing them.
    const std::int64_t first = subject_.timing.first;
    const bool many = result_.listed && operationsAt(2 * first) > 3 * *operationsAt(first);
    LadderPlan plan = many ? kQuickTiming : subject_.timing;
    if (!subject_.hasSize()) plan.smallest = plan.largest = plan.first;
    std::optional<ChildFailure> stop;
    std::int64_t stoppedAt = 0;
    const auto source = [&](std::int64_t n) -> std::optional<Rung> {
      try {
        return time(n);
      } catch (const ChildFailure& failure) {
        const bool halving = !result_.times.empty() && n < result_.times[0].n;
        if (halving && failure.end == ChildResult::End::Failed)
          return std::nullopt; // Too small for it.
        if (!isAtALimit(failure)) throw;
        std::tie(stop, stoppedAt) = std::pair(failure, n);
        return std::nullopt;
      }
    };
    if (climb(source, plan).empty() && subject_.hasSize()) { // It is too slow at the first size.
      plan.largest = std::exchange(plan.first, plan.smallest) / 2;
      plan.overtime = 1;
      if (const auto rungs = climb(source, plan); !rungs.empty() && 2 * rungs.back().n < stoppedAt)
        stop.reset();
    }
    if (stop) endAt(stoppedAt, *stop);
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
        result_.growth().aboveLinear())
      return;
    try {
      constexpr std::size_t kSizes = 7;
      const CountLadder ladder = climbCounts(
          caseSampler(*subject_.program, *rules_, lua_.limits().deadline), Cost::Work,
          planOfSizes(subject_.timing.first, kSizes, kEffortOfASecond / 8), Wanted::OneCost);
      const Growth searches = ladder.growth(Cost::Probes);
      result_.modelGrowth = searches.isPower() ? searches : ladder.growth(Cost::Work);
    } catch (const InputError&) {
      result_.modelGrowth.reset(); // It is past a limit of the model, and Lua has run it.
    }
  }

  const Interpreter& lua_;
  const NamedCase& subject_;
  const std::optional<Rules>& rules_;
  std::uint64_t peakBytes_ = 0; ///< The most of any run.
  Measurement result_;
};

} // namespace

double Measurement::slowdown(const TimeRung& rung) const {
  const double plain =
      controlSeconds * static_cast<double>(rung.ops) / static_cast<double>(times.back().ops);
  return plain > 0 ? rung.seconds / plain : 0;
}

double Measurement::mostSecondsAt(std::int64_t n) const {
  constexpr double kRunsOfATiming = 4;
  double most = 0;
  // The one before the last may be a peak of a cost that jumps at every other size.
  for (const TimeRung& rung : std::span(times).last(std::min<std::size_t>(times.size(), 2)))
    most = std::max(most, rung.seconds * kSteepestDoubling / 2 * static_cast<double>(n) /
                              static_cast<double>(rung.n));
  return kRunsOfATiming * most;
}

Estimate Measurement::byCounts() const {
  return estimateGrowth(mapped(counts, [](const CountRung& rung) { return rungOf(rung); }));
}

Estimate Measurement::byTime() const {
  return estimateGrowth(mapped(times, [](const TimeRung& rung) { return rungOf(rung); }));
}

Witness Measurement::witness() const {
  const Growth counted = byCounts().growth;
  const Estimate timed = byTime();
  if (failure) return Witness::None;
  if (counted.isPower() && counted >= timed.growth) return Witness::Counts;
  // Instructions are held against n, so they say nothing of an operation if those outgrow it.
  const Growth executed =
      operationsGrowth().aboveLinear() ? Growth() : instructions.estimate().growth;
  // They overrule a guess from a short ladder, but cannot see a power that starts far past them.
  const bool overruled = !timed.isSure() && !executed.isUnclear() &&
                         (executed.isPower() || timed.upTo <= kTimingBesideCounts.largest);
  if ((timed.growth.isPower() && !overruled) || timed.peaks) return Witness::Time;
  if (executed.aboveLinear() && executed >= counted) return Witness::Instructions;
  if (counted.aboveLinear()) return Witness::Counts;
  if (modelGrowth == Growth{Growth::Shape::NLogN}) return Witness::Model;
  if (executed.isLinear() && !(timed.growth.isLinear() && timed.isSure()))
    return Witness::Instructions;
  // The rise is still no more than caches explain, and the model knows of no other reason for it.
  const bool cached = timed.doubt == Doubt::Steepening && modelGrowth && modelGrowth->isLinear();
  return cached ? Witness::Model : Witness::Time;
}

Estimate Measurement::estimate() const {
  const Witness from = witness();
  Estimate found = from == Witness::Counts ? byCounts() : byTime();
  if (from == Witness::Instructions) found = instructions.estimate();
  if (from == Witness::Model)
    found = {*modelGrowth, modelGrowth->isLinear() ? Confidence::Likely : Confidence::Sure,
             Doubt::None, found.upTo};
  if (from == Witness::None || (unfinished() && !found.growth.aboveLinear()))
    return {.doubt = Doubt::TooFewSizes, .upTo = found.upTo};
  return found;
}

Growth Measurement::operationsGrowth() const {
  if (!listed) return {};
  const auto operations = [](const TimeRung& rung) { return operationsRung(rung.n, rung.ops); };
  return estimateGrowth(mapped(times, operations)).growth;
}

Measurement measure(const Interpreter& lua, const NamedCase& subject,
                    const std::optional<Rules>& rules) {
  return Measurer(lua, subject, rules).run();
}

} // namespace luaadv
