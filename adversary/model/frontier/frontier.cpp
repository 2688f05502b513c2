#include "adversary/model/frontier/frontier.hpp"

#include "adversary/programs/counts.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {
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

void compareMemory(FrontierPoint& point, const std::vector<WeighedCase>& cases,
                   const MemoryUses& base, const MemoryUses& own) {
  std::vector<ExtraPeak> bySize(base.size());
  for (std::size_t at = 0; at < cases.size(); ++at) {
    bool moreNodes = false;
    for (std::size_t size = 0; size < base.size(); ++size) {
      const auto before = static_cast<double>(std::max<std::uint64_t>(base[size][at].peakBytes, 1));
      const double share = static_cast<double>(own[size][at].peakBytes) / before - 1;
      if (share > bySize[size].share) bySize[size] = {share, cases[at].name};
      moreNodes = moreNodes || own[size][at].nodes > base[size][at].nodes;
    }
    if (moreNodes && cases[at].isEveryday) point.moreNodes.push_back(cases[at].name);
  }
  std::ranges::stable_sort(bySize, {}, &ExtraPeak::share);
  point.worst = bySize.back();
  point.median = bySize[bySize.size() / 2];
}

/// Less is better in each. Peaks are compared in whole percents, as they are shown.
std::array<double, 4> standingOf(const FrontierPoint& point) {
  return {point.worstPercent(), std::round(100 * point.median.share),
          point.bound().value_or(HUGE_VAL), static_cast<double>(point.moreNodes.size())};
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
  const std::size_t count = question.family.size();
  const auto weigh = [&](std::size_t at) -> std::optional<FrontierPoint> {
    budget.progress("rule " + grouped(at + 1) + " of " + grouped(count));
    FrontierPoint point{question.family[at]};
    const auto own = memoryUnder(point.rules, question, budget);
    if (!own) return std::nullopt;
    compareMemory(point, question.cases, *base, *own);
    Budget share = budget.part(std::min(1.0, budget.jobs / static_cast<double>(count - at)));
    share.jobs = 1;
    share.onProgress = nullptr;
    point.proof = prove({point.rules, question.base.space, question.base.cost}, share);
    return point;
  };
  std::vector<FrontierPoint> points;
  for (auto& point : parallelMap(count, budget.jobs, weigh))
    if (point) points.push_back(std::move(*point));
  for (FrontierPoint& point : points)
    point.onFrontier =
        point.bound() && std::ranges::none_of(points, [&](const FrontierPoint& other) {
          return dominates(other, point);
        });
  std::ranges::stable_sort(points, {}, standingOf);
  return points;
}

} // namespace luaadv
