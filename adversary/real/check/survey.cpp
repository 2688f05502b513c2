#include "adversary/real/check/survey.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>

namespace luaadv {
namespace {

/// String hashes change with each process, and one rehash more or less is luck.
constexpr double kStringSlack = 1.5;
/// Growth in time counts as changed only if the time itself differs this much at one size.
constexpr double kClearTimeRatio = 3;

/// The ways in which `worse` is worse than `better`, told from old to new.
std::vector<Difference> shortfalls(const Measurement& worse, const Measurement& better,
                                   double tolerance, bool worseIsNew) {
  using enum Difference::Measure;
  using Aspect = Difference::Aspect;
  std::vector<Difference> found;
  const auto report = [&](Aspect aspect, Difference::Measure measure, const std::string& what,
                          const std::string& bad, const std::string& good) {
    found.push_back(
        {aspect, measure, what + " " + (worseIsNew ? good + " to " + bad : bad + " to " + good)});
  };
  const auto times = commonTop(worse.times, better.times);
  const auto counts = commonTop(worse.counts, better.counts);
  const double allowed = (1 + tolerance) * (worse.stringKeys ? kStringSlack : 1);
  const auto exceeds = [&](Spread bad, Spread good) {
    return static_cast<double>(bad.least) > allowed * static_cast<double>(good.most);
  };

  const Growth goodCounts = better.countGrowth();
  const bool byCounts = counts && goodCounts.shape != Growth::Shape::Unclear &&
                        worse.countGrowth() > goodCounts &&
                        (!worse.stringKeys || exceeds(counts->first.nodes, counts->second.nodes));
  const bool byTime = times && worse.timeGrowth().shape == Growth::Shape::Power &&
                      worse.timeGrowth() > better.timeGrowth() &&
                      times->first.seconds > kClearTimeRatio * times->second.seconds;
  if (byCounts || byTime) {
    const bool shows = worse.growth().first > better.growth().first;
    report(Aspect::Growth, byCounts ? Nodes : Time, shows ? "growth" : "growth of nodes",
           (shows ? worse.growth().first : worse.countGrowth()).text(),
           (shows ? better.growth().first : goodCounts).text());
  }
  if (counts) {
    for (const auto& [measure, name, field] : kCountMeasures)
      if (exceeds(counts->first.*field, counts->second.*field))
        report(Aspect::Amount, measure, name, grouped((counts->first.*field).least),
               grouped((counts->second.*field).most));
  } else if (times && exceeds({times->first.bytes}, {0, times->second.bytes + 4096})) {
    report(Aspect::Amount, Bytes, "bytes", grouped(times->first.bytes),
           grouped(times->second.bytes));
  }
  return found;
}

} // namespace

Identification Identification::of(const Interpreter& lua) {
  try {
    return {identify(lua), {}};
  } catch (const ChildFailure& failure) {
    return {std::nullopt, failure.what()};
  }
}

Survey survey(const Interpreter& lua, const std::vector<NamedCase>& cases,
              const std::optional<Rules>& rules, const Budget& budget) {
  return {lua.version() + " at " + lua.path(),
          parallelMap(cases.size(), budget.jobs, [&](std::size_t at) {
            budget.progress(lua.path() + ": " + cases[at].name);
            if (budget.expired())
              return Measurement{cases[at].name, digestOf(cases[at].text), "to run within --time"};
            return measure(lua, cases[at], rules);
          })};
}

Comparison compare(const Measurement& now, const Survey& baseline, double tolerance) {
  const auto old = std::ranges::find_if(baseline.cases, [&](const Measurement& one) {
    return validUtf8(one.name) == validUtf8(now.name);
  });
  if (now.failure) return {};
  if (old == baseline.cases.end()) return {.note = "not in the baseline"};
  if (old->digest != now.digest) return {.note = "the case has changed since the baseline"};
  if (old->failure) return {.note = "the baseline failed " + *old->failure};
  return {
      shortfalls(now, *old, tolerance, true), shortfalls(*old, now, tolerance, false), {}, *old};
}

} // namespace luaadv
