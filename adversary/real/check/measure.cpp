#include "adversary/real/check/measure.hpp"

#include "adversary/model/growth/ladder.hpp"
#include "adversary/support/files.hpp"

#include <algorithm>

namespace luaadv {
namespace {

constexpr std::int64_t kFirstSize = 256;
constexpr std::int64_t kLastCountedSize = 8192;
constexpr std::uint64_t kMostCountedOps = 2'000'000;
constexpr std::uint64_t kMostCountedNodes = 40'000'000;
/// Where the counts already show a power, time is only wanted for the report.
constexpr double kSecondsAfterCounts = 0.1;
constexpr int kRunsWithStrings = 3;
/// Among so many, the luck of one run's string hashes evens out.
constexpr std::uint64_t kManyRehashes = 1000;

/// The operations do not depend on the rules, so they are listed under ones that never stall.
Rules roomyRules(const std::optional<Rules>& rules) {
  Rules roomy{.headroom = {1, 1}, .numberHash = NumberHash::Typed};
  if (rules && rules->onlyDoubles()) roomy.numberHash = NumberHash::WordMix;
  return roomy;
}

class Measurer {
public:
  Measurer(const Interpreter& lua, const NamedCase& subject, const std::optional<Rules>& rules)
      : lua_(lua), subject_(subject), rules_(rules), budget_{.interrupt = lua.limits().interrupt} {}

  Measurement run() && {
    result_.name = subject_.name;
    result_.digest = digestOf(subject_.text);
    try {
      for (size_ = kFirstSize; size_ <= kLastCountedSize && count() && subject_.program.hasSize;)
        size_ *= 2;
      for (size_ = kFirstSize; time() && subject_.program.hasSize;) size_ *= 2;
      result_.controlSeconds =
          lua_.time(kBenignCase, static_cast<std::int64_t>(result_.times.back().ops)).seconds;
      if (rules_ && subject_.program.hasSize && result_.matchesModel != false &&
          result_.timeGrowth().shape != Growth::Shape::Power)
        result_.modelGrowth =
            climb(caseSampler(subject_.program, *rules_, budget_), {kFirstSize, 7, 50'000'000})
                .growth(Cost::Work);
    } catch (const std::runtime_error& failure) {
      result_.failure = (subject_.program.hasSize ? "at n = " + std::to_string(size_) + ": " : "") +
                        failure.what();
    }
    return std::move(result_);
  }

private:
  RunOptions listing() const {
    RunOptions options{.n = size_};
    options.shouldStop = [patience = budget_.lasting(lua_.limits().seconds)](const Table&) -> bool {
      if (patience.expired())
        throw ChildFailure(patience.interrupted() ? "interrupted"
                                                  : "listing its operations takes too long");
      return false;
    };
    return options;
  }

  /// Adds a rung of exact counts. False if the ladder should end.
  bool count() {
    Sequence operations;
    RunOptions options = listing();
    options.onOperation = [&](const Operation& operation, const Table&) {
      if (operations.size() <= kMostCountedOps) operations.push_back(operation);
      if (operation.key.kind == Kind::String) result_.stringKeys = true;
    };
    const Run listed = runCase(subject_.program, roomyRules(rules_), options);
    if (!lua_.watchable() || operations.size() > kMostCountedOps) return false;

    CountRung rung{size_, operations.size()};
    const auto wantsMore = [&] { return result_.stringKeys && rung.rehashes.most < kManyRehashes; };
    for (int run = 0; run == 0 || (run < kRunsWithStrings && wantsMore()); ++run) {
      const Trace trace = lua_.trace({&operations, 1}, listed.strings)[0];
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

  /// Adds a timed rung. False once the signal is clear.
  bool time() {
    const Timing timing = lua_.time(subject_.text, size_);
    const auto counted = std::ranges::find(result_.counts, size_, &CountRung::n);
    const std::uint64_t ops =
        counted != result_.counts.end()
            ? counted->ops
            : runCase(subject_.program, roomyRules(rules_), listing()).table.costs().ops;
    result_.times.push_back({size_, ops, timing.seconds, timing.bytes});
    if (result_.countGrowth().shape == Growth::Shape::Power && timing.seconds > kSecondsAfterCounts)
      return false;
    return worthDoubling(result_.times);
  }

  const Interpreter& lua_;
  const NamedCase& subject_;
  const std::optional<Rules>& rules_;
  Budget budget_;
  std::int64_t size_ = 0;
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
  return classifyGrowth(points);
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
                    const std::optional<Rules>& rules) {
  return Measurer(lua, subject, rules).run();
}

} // namespace luaadv
