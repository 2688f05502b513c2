// Explains a run on the reference table: which kind of rehash its cost came from, and whether that
// makes it slow.
#pragma once

#include "adversary/analysis/rehash.hpp"
#include "core/table.hpp"

#include <optional>

namespace luaadv::analysis {

using CauseShares = std::array<double, kModelledCauses>;

/// A summary of a run's rehash events, of constant size.
class RehashSummary {
public:
  /// The rehashes of one cause.
  struct Events {
    Costs costs;
    Rehash largest;
    std::uint64_t alike = 0; ///< How many were as large as `largest`.
    std::uint64_t firstOp = 0;
    std::uint64_t lastOp = 0;

    /// The operations from one of the largest to the next, on average.
    std::uint64_t gap() const {
      return alike < 2 ? 0 : (lastOp - firstOp + (alike - 1) / 2) / (alike - 1);
    }
  };

  /// Call after each rehash.
  void record(const Table& table);

  /// Each cause's part of `cost`, per operation.
  CauseShares shares(const Costs& total, Cost cost) const;
  const Events& operator[](Cause cause) const { return events_[static_cast<std::size_t>(cause)]; }
  Sizes peak() const { return peak_; }
  std::uint64_t arrayShrinks() const { return arrayShrinks_; }

private:
  Events& note(Cause cause, const Table& table, std::uint32_t Sizes::* part);

  std::array<Events, kModelledCauses> events_;
  Sizes peak_;
  std::uint64_t arrayShrinks_ = 0;
};

/// One run of a case at one size.
struct Sample {
  std::int64_t n = 0;
  Costs costs;
  RehashSummary summary;
  bool finished = true;

  CauseShares shares(Cost cost) const { return summary.shares(costs, cost); }
};

/// How much each cause's cost per operation rose from one run to another.
CauseShares riseBetween(const Sample& lower, const Sample& upper, Cost cost);
Cause largestShare(const CauseShares& shares);
/// Whether the largest share dwarfs the others. If not, the run mixes several causes.
bool hasOneCause(const CauseShares& shares);

/// Ordinary use stays well under this `work` per operation: a fill takes 3 to 6.
inline constexpr double kSlowWork = 16;

/// The cause that makes this run slow, if it is slow.
std::optional<Cause> slowCause(const Sample& sample);

/// The nearest sizes on each side of a slow one that are not slow.
struct SafeSizes {
  std::optional<std::int64_t> below;
  std::optional<std::int64_t> above;
};
/// As numbers of keys, around a full hash part of this size.
SafeSizes safeKeysAround(std::int64_t nodes);
std::string safeKeysSentence(SafeSizes safe);

/// A sentence made from the events of one cause. Given `n`, sizes are told in terms of it.
std::string explain(Cause cause, const Sample& sample, std::optional<std::int64_t> n = {});

} // namespace luaadv::analysis
