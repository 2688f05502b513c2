// The types that the steps of a diagnosis share.
#pragma once

#include "adversary/real/profile/placement.hpp"
#include "adversary/real/profile/site.hpp"

namespace luaadv::real {

/// How a cost would grow with the program's data.
enum class Harm : std::uint8_t {
  None, ///< It is what tables and the collector ordinarily cost.
  Linear,
  Factor, ///< It multiplies the program's time by a constant or a logarithm.
  Power,
  Leak, ///< It takes memory without bound, and for nothing.
  Unknown,
};

struct Explanation {
  Cause cause = Cause::Unknown;
  Harm harm = Harm::Unknown;
  std::string evidence;
  std::string advice;
  SufferingTable table;
};

/// The time of one tally on one path of calls, as a finding claims it. The finding may be on the
/// tally's line, or on one of its callers.
struct ClaimedPath {
  const PlacedTally* tally = nullptr;
  const probe::PathCost* path = nullptr;
  probe::CallId caller = 0; ///< The caller of the finding's line.
};

/// One cause at one place.
struct LineFinding {
  probe::Place place;
  Explanation explanation;
  std::vector<ClaimedPath> claims;
  std::string function; ///< In C.
  std::int32_t lastLine = 0;
  bool isAlwaysListed = false; ///< It matters for another reason than its time.

  double seconds() const;
  /// Claims the tally's time on all its paths.
  void claim(const PlacedTally& tally);
};

/// A recording, with what is known of the whole run.
struct RunContext {
  const probe::Recording& recording;
  const SourceFiles& files;
  const std::vector<PlacedTally>& tallies;
  double seconds = 0;
  double collectorSeconds = 0;
  double forcedCollectionSeconds = 0;         ///< On lines that force one again and again.
  std::map<probe::NameId, double> longShifts; ///< For each list, a lower bound on its long shifts.
  std::uint64_t shrinks = 0;
  std::uint64_t peakBytes = 0;

  /// Whether so many bytes cannot have been made to be kept.
  bool outweighsHeap(double bytes) const;
  /// Empty for none.
  std::string name(probe::NameId id) const { return std::string(recording.name(id)); }
  /// The name of a table, without a leading `self.`, which tells no objects apart.
  static std::string tableName(const std::string& spelling);
  std::string tableName(probe::NameId id) const { return tableName(name(id)); }
  /// The C function of a call, as the probe found it or else as the line spells it.
  std::string functionOf(const PlacedTally& tally) const;
  const probe::Call& call(probe::CallId id) const { return recording.calls.items.at(id - 1); }
  std::span<const PlacedTally> talliesOn(probe::Place first, std::int32_t lastLine) const;
  /// Null if it has no line.
  const PlacedTally* tallyWith(probe::TallyId id) const;
};

/// `about 1,200 times`. It is exact where nearly all were traced, and otherwise has two digits.
std::string countText(double estimated, std::uint64_t traced);
/// The name in backticks, or else `otherwise`.
std::string tableText(const std::string& name, const std::string& otherwise);

} // namespace luaadv::real
