#pragma once

#include "adversary/model/hunt/shortlist.hpp"

namespace luaadv::model {

/// The genetic search of the hunt. It runs in *epochs*, each with a new population, which gets it
/// out of dead ends. Each child is scored at a few small sizes. The promising ones, or *leads*, are
/// then run at larger sizes, and the best of those go on the shortlist.
class Epochs {
public:
  /// Keeps references to both.
  Epochs(const Judge& judge, Shortlist& shortlist) : judge_(judge), shortlist_(shortlist) {}

  /// Runs one epoch within `searching`, from random programs or from `ancestors`. Judging its leads
  /// may use some of what `whole` has left.
  void runOne(std::span<const Program> ancestors, const Budget& searching, const Budget& whole);
  std::uint64_t evaluations() const { return evaluations_; }

private:
  const Judge& judge_;
  Shortlist& shortlist_;
  std::uint64_t epoch_ = 0;
  std::uint64_t evaluations_ = 0;
};

} // namespace luaadv::model
