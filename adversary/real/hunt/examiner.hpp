#pragma once

#include "adversary/programs/repertoire.hpp"
#include "adversary/real/hunt/hunt.hpp"

namespace luaadv {

/// A program that a glance showed to be slow in its last loop, to crash or to hang.
struct Lead {
  Specimen specimen;
  Blame blame;
};

/// One thread's children, and the tests that it makes with them, from the cheapest to the dearest.
class Examiner {
public:
  enum class Wanted : std::uint8_t { Cause, Evidence };

  /// Keeps references to its arguments.
  Examiner(const Quarry& quarry, const Budget& budget);

  /// The statements that both interpreters can run.
  std::vector<Verb> availableVerbs();

  std::vector<Sighting> glance(std::span<const Specimen> specimens);
  bool isLead(const Sighting& sighting) const;
  /// The specimen up to its slow loop, to be looked at again as far as it took to show that.
  static Specimen asSighted(Specimen specimen, const Sighting& sighting);
  /// For specimens as sighted: whether the baseline runs each without the same trouble.
  std::vector<bool> differ(std::span<const Specimen> specimens);
  std::optional<Lead> diagnosed(const Specimen& specimen, const Sighting& sighting,
                                Wanted wanted = Wanted::Cause);

  /// The lead, diagnosed anew, if it holds at larger sizes. A failure has to recur.
  std::optional<Lead> convincing(const Specimen& specimen);
  /// A convincing lead that is the specimen less one statement, with `cause` if that is given.
  std::optional<Lead> slowPart(const Specimen& specimen, const std::optional<Cause>& cause = {});
  /// The plainest convincing lead found with the same cause.
  Lead shrunk(Lead lead, const Repertoire& repertoire);
  /// Climbs fresh ladders with the lead's text, a process for each size.
  std::optional<MeasuredFinding> confirmed(const Lead& lead) const;
  /// Keys whose spacing grows with n may only be starting to collide, which looks steeper than it
  /// can stay. Gives the finding with a fixed spacing if that is a plain square.
  MeasuredFinding steadied(MeasuredFinding finding);

private:
  std::optional<KeyStyleSpec::Type> guiltyKeys(const Specimen& specimen);
  std::optional<MeasuredFinding> confirmedHang(const Lead& lead) const;
  bool adoptFirst(Lead& lead, std::span<const Specimen> candidates);

  const Quarry& quarry_;
  const Budget& budget_;
  Stopwatch stopwatch_;
  std::optional<Stopwatch> onBaseline_;
};

bool isSteeperThanSquare(const MeasuredFinding& finding);

/// Whether `measured` grows faster than `baseline`, by a verdict on each.
bool isWorseThan(const Measurement& measured, const Measurement& baseline);

} // namespace luaadv
