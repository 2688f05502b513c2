// If the model can list the operations of a case, it runs them under the rules that explain the
// build, and they are replayed on the build under a watch on its allocator, for exact counts. Every
// case is timed, in a fresh process for each size.

#include "adversary/real/measure/measure.hpp"

#include "adversary/programs/counts.hpp"
#include "adversary/real/interpreter/timing.hpp"
#include "adversary/real/interpreter/trace.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

constexpr std::int64_t kFirstCountedSize = 256;
constexpr std::int64_t kLastCountedSize = 8192;
constexpr std::uint64_t kMostCountedOps = 2'000'000;
constexpr std::uint64_t kMostCountedNodes = 40'000'000;
constexpr int kRunsWithStrings = 3;
/// Among so many, the luck of one run's string hashes evens out.
constexpr std::uint64_t kManyRehashes = 1000;
/// More plain inserts take no longer each, unless the build has made them slow too.
constexpr std::uint64_t kMostControlOps = 32768;
/// A power may be a rise that ends, so on the model it has to last until a run takes 25 ms.
constexpr LadderPlan kModelLadder{.first = 256,
                                  .smallest = 16,
                                  .largest = 1 << 21,
                                  .reach = 1 << 16,
                                  .ampleEffort = kEffortOfASecond / 16.0,
                                  .leastEffort = kEffortOfASecond / 40.0,
                                  .mostEffort = kEffortOfASecond / 4.0};

Rules roomyRules(const std::optional<Rules>& rules) {
  Rules roomy = kRoomyRules;
  if (rules && rules->onlyDoubles()) roomy.numberHash = NumberHash::WordMix;
  return roomy;
}

bool isAtALimit(const ChildFailure& failure) {
  return failure.end == ChildResult::End::TimedOut || failure.end == ChildResult::End::OutOfMemory;
}

class Measurer {
public:
  Measurer(const Build& build, const NamedCase& subject, Measurement& result)
      : lua_(build.lua), subject_(subject), rules_(build.rules), result_(result) {}

  void run() {
    try {
      const std::int64_t first = subject_.timing.first;
      result_.listed = operationsAt(first).value_or(0) > 0;
      if (result_.listed && rules_ && subject_.hasSize() && result_.modelled.empty())
        climbOnModel();
      climbInTime();
      if (lua_.abilities().narrowIntegers)
        result_.numbers =
            hasWideKeys(subject_, result_.lastSize) ? Numbers::TooNarrow : Numbers::Narrow;
      if (result_.listed) {
        climb([&](std::int64_t n) { return count(n); },
              {.first = kFirstCountedSize, .largest = lastCountedSize()});
        timePlainInserts();
      }
      if (result_.matchesModel == false) result_.modelled.clear();
    } catch (const ChildFailure& failure) {
      result_.end = failure.end;
      if (!result_.unfinished())
        result_.failure =
            (subject_.hasSize() ? "at n = " + std::to_string(result_.lastSize) + ": " : "") +
            failure.what();
    }
    if (lua_.limits().deadline.expired() && !result_.failure)
      result_.end = ChildResult::End::Interrupted;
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
    if (!subject_.hasSize()) return kFirstCountedSize;
    if (!result_.growth().isPower()) return kLastCountedSize;
    return std::clamp(result_.times.back().n, kFirstCountedSize << (kFewestRungs - 1),
                      kLastCountedSize);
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
    // Where the model has a growth, time need not settle one, and only looks for what that misses.
    const Growth modelled = result_.by(Source::Model).growth;
    if (!modelled.isUnclear()) {
      plan.largest = std::min(plan.largest, kThoroughTiming.reach);
      plan.mostEffort = std::min(plan.mostEffort, kThoroughTiming.ampleEffort);
    }
    if (modelled.isPower() && subject_.isOurs) plan.overtime = 1;
    const auto lagsTheModel = [&] {
      return modelled.isPower() && !result_.by(Source::Time).growth.isPower();
    };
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
    if (climb(source, plan, lagsTheModel).empty() &&
        subject_.hasSize()) { // It is too slow at the first size.
      plan.largest = std::exchange(plan.first, plan.smallest) / 2;
      plan.overtime = 1;
      if (const auto rungs = climb(source, plan); !rungs.empty() && 2 * rungs.back().n < stoppedAt)
        stop.reset();
    }
    if (stop) endAt(stoppedAt, *stop);
  }

  void timePlainInserts() {
    const std::uint64_t ops = result_.times.back().ops;
    const std::uint64_t inserts = std::clamp<std::uint64_t>(ops, 1, kMostControlOps);
    try {
      result_.controlSeconds =
          timeOn(lua_, {kBenignCase}, static_cast<std::int64_t>(inserts)).seconds *
          static_cast<double>(ops) / static_cast<double>(inserts);
    } catch (const ChildFailure& failure) {
      if (!isAtALimit(failure)) throw;
    }
  }

  void climbOnModel() try {
    Budget deadline = lua_.limits().deadline;
    deadline.seed = Budget().seed; // Two builds with the same rules get the same counts.
    const Sampler sample = caseSampler(*subject_.program, *rules_, deadline);
    std::vector<ModelRung>& ladder = result_.modelled;
    const auto count = [&](std::int64_t n) -> std::optional<Rung> {
      const Sample run = sample(n, 2 * kEffortOfASecond); // One size may be a peak.
      if (!run.finished) return std::nullopt;
      Rung rung =
          rungOf(*ladder.insert(std::ranges::lower_bound(ladder, n, {}, &ModelRung::n),
                                {n, run.costs.ops, run.costs[Cost::Work], run.costs.probes}));
      rung.effort = static_cast<double>(effortOf(run.costs));
      return rung;
    };
    climb(count, kModelLadder);
  } catch (const InputError&) {
    return; // That size is past a limit of the model. Whether it is a fault is for Lua to say.
  }

  const Interpreter& lua_;
  const NamedCase& subject_;
  const std::optional<Rules>& rules_;
  std::uint64_t peakBytes_ = 0; ///< The most of any run.
  Measurement& result_;
};

} // namespace

Measurement measure(const Build& build, const NamedCase& subject, std::vector<ModelRung> modelled) {
  Measurement result{.name = subject.name,
                     .digest = digestOf(subject.text),
                     .isOurs = subject.isOurs,
                     .modelled = std::move(modelled)};
  Measurer(build, subject, result).run();
  return result;
}

bool timeAlsoAt(Measurement& measured, const Build& build, const NamedCase& subject,
                std::int64_t n) {
  const LadderPlan& plan = subject.timing;
  const TimeRung& top = measured.times.back();
  const double times = static_cast<double>(n) / static_cast<double>(top.n);
  if (n > plan.largest * plan.overtime ||
      top.seconds * times * times > plan.mostEffort * static_cast<double>(plan.overtime))
    return false;
  try {
    Measurer(build, subject, measured).time(n);
  } catch (const ChildFailure&) {
    return false;
  }
  return true;
}

} // namespace luaadv::real
