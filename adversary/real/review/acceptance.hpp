// Holds the changes and the open questions of a review to the entries of `accept`.
#pragma once

#include "adversary/real/review/change.hpp"

namespace luaadv::real {

struct AcceptedQuestion {
  Verdict::Entry open; ///< As it stood.
  std::string reason;
};

class Acceptance {
public:
  Acceptance() = default;
  explicit Acceptance(std::vector<Trade> trades) : trades_(std::move(trades)), unused_(trades_) {}

  /// Each change for the worse is accepted, or else fails its question.
  void judge(std::span<PlacedChange> changes, Verdict& verdict);
  /// Call it last. A question that the run never came to cannot be accepted.
  void excuse(Verdict& verdict);

  const std::vector<PlacedChange>& changes() const { return changes_; }
  const std::vector<AcceptedQuestion>& questions() const { return questions_; }
  /// The entries that would accept all the rest.
  const std::vector<Trade>& wanted() const { return wanted_; }
  /// Those that are about nothing in this review.
  const std::vector<Trade>& unused() const { return unused_; }

private:
  void want(const PlacedChange& change);

  std::vector<Trade> trades_;
  std::vector<Trade> unused_;
  std::vector<Trade> wanted_;
  std::vector<PlacedChange> changes_;
  std::vector<AcceptedQuestion> questions_;
};

} // namespace luaadv::real
