// Turns a program that looked slow into a finding, or drops it. Each test is dearer than the last:
// a screening, the same on the baseline, a diagnosis, a screening at larger sizes, shrinking, and
// last a ladder in fresh processes.
#pragma once

#include "adversary/programs/repertoire.hpp"
#include "adversary/real/hunt/hunt.hpp"

namespace luaadv::real {

/// A program that a screening showed to be slow in its last loop, to crash or to hang.
struct Lead {
  Candidate candidate;
  Blame blame;
};

/// It has child processes of its own, and is for one thread.
class Triage {
public:
  enum class Wanted : std::uint8_t { Signature, Evidence };

  /// Keeps references to its arguments.
  Triage(const HuntTarget& target, const Budget& budget);

  /// The statements that both interpreters can run.
  std::vector<Verb> availableVerbs();

  std::vector<Screening> screen(std::span<const Candidate> candidates);
  bool isLead(const Screening& screening) const;
  /// The candidate without the loops after its slow one, and with the size at which that showed.
  static Candidate asScreened(Candidate candidate, const Screening& screening);
  /// For each slow candidate, whether the baseline runs it without trouble.
  std::vector<bool> differ(std::span<const Candidate> candidates);
  std::optional<Lead> diagnosed(const Candidate& candidate, const Screening& screening,
                                Wanted wanted = Wanted::Signature);

  /// The lead, diagnosed anew, if it holds at larger sizes. A failure has to recur.
  std::optional<Lead> convincing(const Candidate& candidate);
  /// A convincing lead that is the candidate less one statement, with `cause` if that is given.
  std::optional<Lead> slowPart(const Candidate& candidate,
                               const std::optional<Signature>& signature = {});
  /// The plainest convincing lead found with the same cause.
  Lead shrunk(Lead lead, const Repertoire& repertoire);
  /// Climbs fresh ladders with the lead's text, a process for each size.
  std::optional<MeasuredFinding> confirmed(const Lead& lead);
  /// The signatures of leads whose comparison with the baseline stayed open.
  const std::set<Signature>& undecided() const { return undecided_; }
  /// If the spacing of keys grows with n, they may only be starting to collide, and look steeper
  /// than n^2. Gives the finding with a fixed spacing if that is plainly quadratic.
  MeasuredFinding steadied(MeasuredFinding finding);

private:
  std::optional<KeyStyleSpec::Type> guiltyKeys(const Candidate& candidate);
  std::optional<MeasuredFinding> confirmedHang(const Lead& lead) const;
  bool adoptFirst(Lead& lead, std::span<const Candidate> candidates);

  const HuntTarget& target_;
  const Budget& budget_;
  Stopwatch stopwatch_;
  std::optional<Stopwatch> onBaseline_;
  std::set<Signature> undecided_;
};

bool isSteeperThanSquare(const MeasuredFinding& finding);

/// Measures a finding on the baseline, into `before`. It fails if it grows faster than there, or
/// crashes where that does not; a constant factor is not looked at.
Outcome holdToBaseline(Measurement& measured, Measurement& before, const Build& build,
                       const Build& baseline, const NamedCase& subject);

} // namespace luaadv::real
