// Counts many cases at doubling sizes at once. A counter's process is slow to start, so the work
// goes in rounds, each of which serves every case that still needs a count.
#pragma once

#include "adversary/analysis/ratio.hpp"
#include "adversary/real/measure/counter.hpp"

namespace luaadv::real {

/// One case under one counter.
struct CountedLadder {
  struct Size {
    std::vector<std::uint64_t> bySeed;
    CountsByLine profile;
    bool cutShort = false; ///< Under some seed, so that the counts are a lower bound.

    std::uint64_t mean() const;
  };
  std::map<std::int64_t, Size> sizes;
  std::map<std::int64_t, ChildFailure> failures;

  /// Its growth with n.
  Estimate estimate() const;
  /// Far enough for a logarithm to be told from a rise that ends, or as far as can be afforded.
  bool reachesLargeSizes() const;
  /// Why it lacks a size that was asked for, if it does.
  std::optional<std::string> firstFailure() const;
};

/// All the cases under one counter.
struct CountedSide {
  const Counter* counter = nullptr; ///< Null for counts that were saved.
  std::vector<CountedLadder> ladders;
};

/// A request to count one case at one size, under so many seeds.
struct CountWish {
  std::size_t subject = 0;
  std::int64_t n = 0;
  std::size_t seeds = 1;
};

/// Takes the counts that the wishes ask for and that are still missing, on each side that has a
/// counter.
void fulfil(std::span<const CountWish> wishes, std::span<const NamedCase> cases,
            std::initializer_list<CountedSide*> sides, const Budget& budget);

/// The sizes and the effort, in instructions, that a few seconds under Callgrind allow the corpus.
inline constexpr LadderPlan kCorpusCounting{
    .first = 64, .smallest = 8, .largest = 2048, .mostEffort = 3e6};
/// For a program of which nothing is known, which may not work at the smallest sizes.
inline constexpr LadderPlan kThoroughCounting{
    .first = 256, .smallest = 16, .largest = 4096, .mostEffort = 5e7};
/// How far a case is counted only to tell its growth. The sides are not compared at these sizes,
/// since in so large a heap what ran before moves a count by several percent.
inline constexpr LadderPlan kCountingForGrowth{.largest = 1 << 14, .mostEffort = 6e7};

LadderPlan countingPlanFor(const NamedCase& subject);

/// Climbs the ladder of each case by its plan, under the first seed.
void climbTogether(std::span<const NamedCase> cases, std::span<const LadderPlan> plans,
                   std::initializer_list<CountedSide*> sides, const Budget& budget);

/// A wish for each size that the side has.
std::vector<CountWish> everySize(const CountedSide& side, std::size_t seeds = 1);

} // namespace luaadv::real
