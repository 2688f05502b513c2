// What `search` is asked, and what it answers.
#pragma once

#include "adversary/model/smt/solver.hpp"
#include "adversary/programs/game.hpp"
#include "core/count_table.hpp"
#include "core/operation.hpp"

namespace luaadv::model {

inline constexpr std::uint32_t kMaxSearchOps = 1U << 22;

/// The costliest sequence of exactly `n` operations.
struct Problem : Game {
  std::uint32_t n = 0;
};

struct SearchResult {
  Sequence operations;
  std::uint64_t cost = 0;             ///< From a replay on the full table.
  std::optional<std::uint64_t> bound; ///< Proved: no sequence costs more.
  std::string engine;
  std::vector<Query> queries;

  bool optimal() const { return bound == cost; }
};

/// The result's cost, and whether it is proved or only the best found.
std::string standingText(const SearchResult& result, const Problem& problem);

/// The result as a case, with a header.
std::string sequenceText(const SearchResult& result, const Problem& problem);

/// The keys that a problem's sequences may use, counted by range.
struct KeySupply {
  /// How many keys each range has. Ranges that no array part can reach are left out if a filler
  /// stands for them.
  std::vector<std::uint32_t> capacity;
  /// The *fillers*: endless sources of keys that stay in the hash part. Each is kNoRange, or a
  /// range too far out to fill.
  std::vector<Range> fillers;

  explicit KeySupply(const Problem& problem);

  Range ranges() const { return static_cast<Range>(capacity.size()); }
  std::uint32_t room(const CountTable& table, Range range) const {
    return range < ranges() ? capacity[range] - table.live[range] : kMaxSearchOps;
  }
  /// The ranges, then the fillers.
  std::vector<Range> all() const;
  /// Every change that `space` permits.
  static std::vector<Change> changes(Space space);
};

} // namespace luaadv::model
