#pragma once

#include "core/table.hpp"

#include <optional>
#include <string>

namespace luaadv {

/// Where a table's effort goes. Each rehash is split into its hash side and its array side.
enum class Mechanism : std::uint8_t {
  FullHash,             ///< The hash part is rebuilt, and neither part changes size.
  HashResize,           ///< The hash part grows or shrinks.
  HashCopied,           ///< The hash part is rebuilt because the array part grows.
  ArrayRead,            ///< The array part is read for nothing.
  ArrayReadAsHashGrows, ///< The same, at each growth of the hash part.
  ArrayResize,          ///< The array part grows or shrinks.
  Collisions,
  SplicedChain,   ///< Reused tombstones join the chains of many homes.
  ManyOperations, ///< Each is cheap, but their number grows faster than the case's size.
};
inline constexpr std::array<std::string_view, 9> kMechanismNames = {
    "full-hash",    "hash-resize", "hash-copied",   "array-read",     "array-read-as-hash-grows",
    "array-resize", "collisions",  "spliced-chain", "many-operations"};

using MechanismShares = std::array<double, kMechanismNames.size()>;

/// A summary of a run's rehash events, of constant size.
class Profile {
public:
  /// The rehashes of one mechanism.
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

  /// Each mechanism's part of `cost`, per operation.
  MechanismShares shares(const Costs& total, Cost cost) const;
  const Events& operator[](Mechanism mechanism) const {
    return events_[static_cast<std::size_t>(mechanism)];
  }
  Sizes peak() const { return peak_; }
  std::uint64_t arrayShrinks() const { return arrayShrinks_; }

private:
  Events& note(Mechanism mechanism, const Table& table, std::uint32_t Sizes::* part);

  std::array<Events, kMechanismNames.size()> events_;
  Sizes peak_;
  std::uint64_t arrayShrinks_ = 0;
};

/// What makes a run's searches long.
Mechanism searchMechanism(const Costs& costs);

Mechanism largestShare(const MechanismShares& shares);
/// Whether the largest share dwarfs the others. If not, the run mixes several mechanisms.
bool hasOneCause(const MechanismShares& shares);

/// What a program can do about a mechanism, as a sentence.
std::string remedyFor(Mechanism mechanism);
std::string remedyForCollisions(Kind keys);

/// A sentence made from the events of one mechanism. Given `n`, sizes are told in terms of it.
std::string explain(Mechanism mechanism, const Profile& profile, const Costs& total,
                    std::optional<std::int64_t> n = {});

} // namespace luaadv
