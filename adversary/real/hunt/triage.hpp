#pragma once

#include "adversary/programs/repertoire.hpp"
#include "adversary/real/hunt/hunt.hpp"

namespace luaadv::real {

/// A program that a screening showed to be slow in its last loop, to crash or to hang.
struct Lead {
  Candidate candidate;
  Blame blame;
};

/// One thread's children, and the tests that it makes with them, from the cheapest to the dearest.
class Triage {
public:
  enum class Wanted : std::uint8_t { Signature, Evidence };

  /// Keeps references to its arguments.
  Triage(const HuntTarget& target, const Budget& budget);

  /// The statements that both interpreters can run.
  std::vector<Verb> availableVerbs();

  std::vector<Screening> screen(std::span<const Candidate> candidates);
  bool isLead(const Screening& screening) const;
  /// The candidate up to its slow loop, to be looked at again as far as it took to show that.
  static Candidate asScreened(Candidate candidate, const Screening& screening);
  /// For candidates as screened: whether the baseline runs each without the same trouble.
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
  /// The causes of the leads that could be neither told from the baseline nor cleared.
  const std::set<Signature>& undecided() const { return undecided_; }
  /// Keys whose spacing grows with n may only be starting to collide, which looks steeper than it
  /// can stay. Gives the finding with a fixed spacing if that is a plain square.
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
