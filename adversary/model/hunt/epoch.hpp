#pragma once

#include "adversary/model/hunt/shortlist.hpp"

namespace luaadv::model {

/// The breeder. Each epoch breeds a population afresh, which gets out of dead ends, and scores
/// each child on a few small sizes. Its leads climb a ladder of sizes, and the best go on the
/// shortlist.
class Epochs {
public:
  /// Keeps references to both.
  Epochs(const Judge& judge, Shortlist& shortlist) : judge_(judge), shortlist_(shortlist) {}

  /// Breeds within `searching`, from nothing or from `ancestors`. Judging the leads may take some
  /// of what `whole` has left.
  void runOne(std::span<const Program> ancestors, const Budget& searching, const Budget& whole);
  std::uint64_t evaluations() const { return evaluations_; }

private:
  const Judge& judge_;
  Shortlist& shortlist_;
  std::uint64_t epoch_ = 0;
  std::uint64_t evaluations_ = 0;
};

} // namespace luaadv::model
