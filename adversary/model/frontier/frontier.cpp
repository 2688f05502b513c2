#include "adversary/model/frontier/frontier.hpp"

#include "adversary/programs/counts.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::model {
namespace {

struct MemoryUse {
  std::uint64_t peakBytes = 0;
  std::uint64_t nodes = 0;
};
/// By size, then by case.
using MemoryUses = std::vector<std::vector<MemoryUse>>;

/// Only a part of it, if the budget ends.
MemoryUse memoryOf(const Case& program, const Rules& rules, std::int64_t n, const Budget& budget) {
  std::uint64_t peak = 0;
  ClockLook look;
  const auto weigh = [&](const Table& table) {
    peak = std::max(peak, bytesDuring(table.lastRehash()));
  };
  const auto isLate = [&](const Table& table) { return look.isDue(table) && budget.expired(); };
  const Run run = runCase(
      program, rules, {.n = n, .stringSeed = budget.seed, .onRehash = weigh, .shouldStop = isLate});
  return {peak, run.table.costs().nodes};
}

/// Nothing if the budget ends first.
std::optional<MemoryUses> memoryUnder(const Rules& rules, const FrontierQuestion& question,
                                      const Budget& budget) {
  MemoryUses uses;
  for (std::int64_t step = 0; step < kSizesInDoubling && !budget.expired(); ++step)
    uses.push_back(mapped(question.cases, [&](const WeighedCase& weighed) {
      return memoryOf(weighed.program, rules, question.size(step), budget);
    }));
  return budget.expired() ? std::nullopt : std::optional(uses);
}

ExtraPeak extraPeakOf(const std::vector<WeighedCase>& cases, const MemoryUses& base,
                      const MemoryUses& own) {
  ExtraPeak most;
  for (std::size_t size = 0; size < base.size(); ++size)
    for (std::size_t at = 0; at < cases.size(); ++at) {
      const auto before = static_cast<double>(std::max<std::uint64_t>(base[size][at].peakBytes, 1));
      const double share = static_cast<double>(own[size][at].peakBytes) / before - 1;
      if (share > most.share) most = {share, cases[at].name};
    }
  return most;
}

std::vector<std::string> casesWithMoreNodes(const std::vector<WeighedCase>& cases,
                                            const MemoryUses& base, const MemoryUses& own) {
  std::vector<std::string> names;
  for (std::size_t at = 0; at < cases.size(); ++at) {
    bool more = false;
    for (std::size_t size = 0; size < base.size(); ++size)
      more = more || own[size][at].nodes > base[size][at].nodes;
    if (more && cases[at].isEveryday) names.push_back(cases[at].name);
  }
  return names;
}

struct WeighedRules {
  Rules rules;
  Proof proof;
  MemoryUses uses;
};

/// The base's peaks, each raised to the least that any proved rule has there.
MemoryUses unavoidablePeaks(MemoryUses base, const std::vector<WeighedRules>& candidates) {
  for (std::size_t size = 0; size < base.size(); ++size)
    for (std::size_t at = 0; at < base[size].size(); ++at) {
      std::optional<std::uint64_t> least;
      for (const WeighedRules& member : candidates)
        if (member.proof.upper.linear)
          least = std::min(least.value_or(UINT64_MAX), member.uses[size][at].peakBytes);
      base[size][at].peakBytes = std::max(base[size][at].peakBytes, least.value_or(0));
    }
  return base;
}

/// Less is better in each.
std::array<double, 4> standingOf(const FrontierPoint& point) {
  return {point.worst.percent(), point.avoidable.percent(), point.bound().value_or(HUGE_VAL),
          static_cast<double>(point.moreNodes.size())};
}

bool dominates(const FrontierPoint& one, const FrontierPoint& other) {
  return standingOf(one) != standingOf(other) &&
         std::ranges::equal(standingOf(one), standingOf(other), std::less_equal{});
}

} // namespace

std::uint64_t bytesDuring(const Rehash& rehash) {
  constexpr std::uint64_t kNodeBytes = 24;
  constexpr std::uint64_t kSlotBytes = 9;
  const auto [before, after] = std::pair{rehash.before, rehash.after};
  return kNodeBytes * (std::uint64_t{before.hash} + after.hash) +
         kSlotBytes *
             (std::uint64_t{before.array} + (after.array == before.array ? 0 : after.array));
}

std::vector<FrontierPoint> frontierOf(const FrontierQuestion& question, const Budget& budget) {
  const auto base = memoryUnder(question.base.rules, question, budget);
  if (!base) return {};
  const std::size_t count = question.candidates.size();
  const auto weigh = [&](std::size_t at) -> std::optional<WeighedRules> {
    budget.progress("rule " + grouped(at + 1) + " of " + grouped(count));
    const Rules& rules = question.candidates[at];
    const auto uses = memoryUnder(rules, question, budget);
    if (!uses) return std::nullopt;
    Budget share = budget.part(std::min(1.0, budget.jobs / static_cast<double>(count - at)));
    share.jobs = 1;
    share.onProgress = nullptr;
    return WeighedRules{rules, prove({rules, question.base.space, question.base.cost}, share),
                        *uses};
  };
  std::vector<WeighedRules> candidates;
  for (auto& member : parallelMap(count, budget.jobs, weigh))
    if (member) candidates.push_back(std::move(*member));

  const MemoryUses unavoidable = unavoidablePeaks(*base, candidates);
  std::vector<FrontierPoint> points = mapped(candidates, [&](const WeighedRules& member) {
    return FrontierPoint{member.rules, member.proof,
                         extraPeakOf(question.cases, *base, member.uses),
                         extraPeakOf(question.cases, unavoidable, member.uses),
                         casesWithMoreNodes(question.cases, *base, member.uses)};
  });
  for (FrontierPoint& point : points)
    point.onFrontier =
        point.bound() && std::ranges::none_of(points, [&](const FrontierPoint& other) {
          return dominates(other, point);
        });
  std::ranges::stable_sort(points, {}, standingOf);
  return points;
}

} // namespace luaadv::model
