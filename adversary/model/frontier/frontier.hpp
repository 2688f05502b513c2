// Weighs each sizing rule's proved bound against its cost in memory. Each candidate is given to
// `prove`, and runs the same cases as the base rules.
//
// Memory goes in doublings, so what a rule adds depends on where in a doubling a size lies. The
// cases therefore run at sizes spread evenly over one doubling. A peak that every linear rule has
// would hide how they differ, so each is also compared, case by case, with the leanest of them.
#pragma once

#include "adversary/model/prove/prove.hpp"
#include "core/case/case.hpp"

#include <cmath>

namespace luaadv::model {

inline constexpr std::int64_t kSizesInDoubling = 8;

struct WeighedCase {
  std::string name;
  Case program;
  bool isEveryday = false;
};

/// The most that both parts held at once, with Lua 5.5's sizes of a node and a slot. A rehash holds
/// the old and the new of each part that it allocates.
std::uint64_t bytesDuring(const Rehash& rehash);

/// The largest share by which the peak bytes of any case rise, at any size.
struct ExtraPeak {
  double share = 0;
  std::optional<std::string> onCase;

  /// Peaks are compared in whole percents, as they are shown.
  double percent() const { return std::round(100 * share); }
};

struct FrontierPoint {
  Rules rules;
  Proof proof;
  ExtraPeak worst;     ///< Against the base rules.
  ExtraPeak avoidable; ///< Against the base, or the leanest proved rule if that needs more.
  std::vector<std::string> moreNodes; ///< The everyday cases that allocate more nodes at some size.
  /// It is proved linear, and no other point beats it in bound, peak or nodes while matching it in
  /// the rest.
  bool onFrontier = false;

  std::optional<double> bound() const {
    if (!proof.upper.linear) return std::nullopt;
    return proof.upper.linear->perOperation.approximate();
  }
};

struct FrontierQuestion {
  Game base;
  std::vector<Rules> candidates;
  std::vector<WeighedCase> cases;
  std::int64_t n = 0; ///< The first size.

  std::int64_t size(std::int64_t step) const { return n + n * step / kSizesInDoubling; }
};

/// By extra peak, then by bound. A rule whose cases the budget did not reach is left out.
std::vector<FrontierPoint> frontierOf(const FrontierQuestion& question, const Budget& budget);

} // namespace luaadv::model
