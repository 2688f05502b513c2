// Each function or macro that a patch changes is a question. It passes once all its changed lines
// were compiled, in the plain build or the one with assertions, and one of them has run.
//
// What was compiled is read from the preprocessor's output, so another platform's `#if` branch and
// a file that is not built stay open, unless that is a test. Lines that only `verify` or the tree's
// own tests reached are tested, but that is not enough, since nothing measured their cost. If the
// lines have code only when assertions are on, a case or those tests have to run them on that
// build.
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
  /// Answers for the parts that have machine code in the plain build.
  void holdToCosts(const PatchCoverage& coverage);
  /// Leaves open the parts that only trials which the base fails too could have tested.
  /// `byOwnTests` are the blocks that the tree's tests ran.
  void holdToTrials(const PatchCoverage& coverage, const Correctness& correctness,
                    const std::set<std::uint32_t>& byOwnTests);
  /// The names of all the questions.
  std::vector<std::string> names() const;
  /// Whether a part that is still unanswered may have code where assertions are on.
  bool mayHaveAssertions() const;
  /// Answers for the rest, given the lines of the build with assertions.
  void holdToAssertions(const PatchCoverage& checked);

private:
  bool wasCompiled(Side side, const TreeLine& where) const;
  /// Whether the line went with the whole of a function that this build used to compile.
  bool isGone(Side side, const TreeLine& where) const;

  const Patch& patch_;
  const Builder& builder_;
  Verdict& verdict_;
  /// The changed lines of each part. Where code was only removed, they are the base's.
  std::map<std::string, std::vector<std::pair<Side, TreeLine>>> lines_;
  std::set<std::string> unanswered_;
};

} // namespace luaadv::real
