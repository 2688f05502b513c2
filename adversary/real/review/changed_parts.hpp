// Each function or macro that a patch changes is a question. It is answered once its lines are
// known to have been compiled, and to have run.
#pragma once

#include "adversary/real/review/correctness.hpp"

namespace luaadv::real {

class ChangedParts {
public:
  /// Lists the questions.
  ChangedParts(const Patch& patch, const Builder& builder, Verdict& verdict);

  /// Leaves open what no build compiled, or what the two plain builds did not take from their own
  /// copies or with their own flags.
  void holdToTheBuilds(bool sameMachineCode);
  /// Answers for those with lines in the plain build's code.
  void holdToCosts(const PatchCoverage& coverage);
  /// Leaves open what only trials that the base fails could have tested.
  void holdToTrials(const PatchCoverage& coverage, const Correctness& correctness);
  /// Whether a part that is still unanswered may have code where assertions are on.
  bool mayHaveAssertions() const;
  /// Answers for the rest, given the lines of the build with assertions.
  void holdToAssertions(const PatchCoverage& checked);

private:
  bool wasCompiled(Side side, const TreeLine& where) const;

  const Patch& patch_;
  const Builder& builder_;
  Verdict& verdict_;
  /// By part. Where code was only removed they are the base's.
  std::map<std::string, std::vector<std::pair<Side, TreeLine>>> lines_;
  std::set<std::string> unanswered_;
};

} // namespace luaadv::real
