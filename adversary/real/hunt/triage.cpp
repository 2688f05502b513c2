#include "adversary/real/hunt/triage.hpp"

#include "adversary/real/hunt/tuning.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

constexpr ScreeningDepth kQuickScreening{kSuspectRise, kFarthestScreening};

/// The program less one of its statements, the last ones first.
std::vector<Program> partsOf(const Program& program) {
  std::vector<Program> parts;
  for (std::size_t at = program.size(); at-- > 0;)
    for (std::ptrdiff_t line = 0; line < std::ssize(program[at].body); ++line) {
      Program part = program;
      part[at].body.erase(part[at].body.begin() + line);
      std::erase_if(part, [](const Loop& loop) { return loop.body.empty(); });
      if (operationsPerN(part) > 0) parts.push_back(std::move(part));
    }
  return parts;
}

/// On the build itself, whatever the model says.
bool isSurelyAPower(const Measurement& measured) {
  return measured.growth().isPower() &&
         std::ranges::any_of(std::array{Source::Counts, Source::Time}, [&](Source source) {
           return measured.by(source).growth.isPower() && measured.by(source).isSure();
         });
}

} // namespace

Triage::Triage(const HuntTarget& target, const Budget& budget)
    : target_(target), budget_(budget), stopwatch_(target.build.lua, budget) {
  if (target.baseline) onBaseline_.emplace(target.baseline->lua, budget);
}

std::vector<Verb> Triage::availableVerbs() {
  std::vector<Verb> verbs = stopwatch_.availableVerbs();
  if (onBaseline_)
    std::erase_if(verbs, [there = onBaseline_->availableVerbs()](Verb verb) {
      return std::ranges::count(there, verb) == 0;
    });
  return verbs;
}

std::vector<Screening> Triage::screen(std::span<const Candidate> candidates) {
  return stopwatch_.screen(candidates, kQuickScreening);
}

bool Triage::isLead(const Screening& screening) const {
  using enum Screening::Kind;
  return screening.kind == Slow || screening.kind == Crashed ||
         (screening.kind == Stopped && onBaseline_);
}

Candidate Triage::asScreened(Candidate candidate, const Screening& screening) {
  if (screening.kind != Screening::Kind::Slow) return candidate;
  candidate.program.resize(std::min(screening.loop + 1, candidate.program.size()));
  candidate.reach = screening.size;
  return candidate;
}

std::vector<bool> Triage::differ(std::span<const Candidate> candidates) {
  if (!onBaseline_) return std::vector<bool>(candidates.size(), true);
  std::vector<bool> flat;
  for (const Screening& screening : onBaseline_->screen(candidates, kQuickScreening))
    flat.push_back(screening.kind == Screening::Kind::Flat);
  return flat;
}

std::optional<KeyStyleSpec::Type> Triage::guiltyKeys(const Candidate& candidate) {
  using enum KeyStyleSpec::Type;
  for (const KeyStyleSpec::Type type : {Number, String, Table})
    if (auto program = withOrdinaryKeys(candidate.program, type))
      if (stopwatch_
              .screen({std::move(*program), candidate.sizeFactor, candidate.reach}, kQuickScreening)
              .kind == Screening::Kind::Flat)
        return type;
  return std::nullopt;
}

std::optional<Lead> Triage::diagnosed(const Candidate& candidate, const Screening& screening,
                                      Wanted wanted) {
  if (screening.kind == Screening::Kind::Crashed) return Lead{candidate, {{Cause::Crash}}};
  if (screening.kind == Screening::Kind::Stopped) return Lead{candidate, {{Cause::Hang}}};
  const auto keys = guiltyKeys(candidate);
  if (keys && wanted == Wanted::Signature)
    return Lead{candidate,
                {signatureOfKeys(candidate.program, *keys, target_.build.lua.abilities())}};
  const auto observation = stopwatch_.observe(
      candidate, screening,
      wanted == Wanted::Signature
          ? ObservationLimit{kQuicklyObservedTurns, kQuickObservingShare * screening.seconds}
          : ObservationLimit{kCloselyObservedTurns, batchSecondsOn(target_.build.lua)});
  if (!observation) return std::nullopt;
  return Lead{candidate, diagnose(candidate, *observation, target_.build, keys)};
}

std::optional<Lead> Triage::convincing(const Candidate& candidate) {
  const Screening screening =
      stopwatch_.screen(candidate, {kConvincingRise, kFarthestLook, kPatienceWithLeads});
  if (!isLead(screening)) return std::nullopt;
  Candidate screened = asScreened(candidate, screening);
  if (onBaseline_) {
    Candidate farther = screened;
    if (screening.kind == Screening::Kind::Slow)
      farther.reach = std::max(screened.reach, kFarthestScreening * screened.smallSize());
    if (onBaseline_->screen(farther, {kBaselineRise, kFarthestLook}).kind != Screening::Kind::Flat)
      return std::nullopt;
  }
  auto lead = diagnosed(screened, screening, Wanted::Evidence);
  if (lead) lead->candidate.reach = candidate.reach; // Enough for a screening, which asks less.
  return lead;
}

std::optional<Lead> Triage::slowPart(const Candidate& candidate,
                                     const std::optional<Signature>& signature) {
  for (Program& part : partsOf(candidate.program)) {
    Candidate alone{std::move(part), candidate.sizeFactor};
    alone.reach = std::max(candidate.reach, kFarthestScreening * alone.smallSize());
    if (budget_.expired()) break;
    if (auto lead = convincing(alone);
        lead && signature.value_or(lead->blame.signature) == lead->blame.signature)
      return lead;
  }
  return std::nullopt;
}

bool Triage::adoptFirst(Lead& lead, std::span<const Candidate> candidates) {
  const std::vector<Screening> screenings = screen(candidates);
  for (std::size_t at = 0; at < screenings.size() && !budget_.expired(); ++at) {
    if (!isLead(screenings[at])) continue;
    const Candidate screened = asScreened(candidates[at], screenings[at]);
    if (!differ({&screened, 1})[0]) continue;
    const auto quick = diagnosed(screened, screenings[at]);
    if (!quick || quick->blame.signature != lead.blame.signature) continue;
    if (auto sure = convincing(screened); sure && sure->blame.signature == lead.blame.signature) {
      lead = std::move(*sure);
      return true;
    }
  }
  return false;
}

Lead Triage::shrunk(Lead lead, const Repertoire& repertoire) {
  const bool hangs = lead.blame.signature.cause == Cause::Hang;
  const std::size_t perRequest = hangs ? 1 : kCandidatesPerRequest;
  const Budget shrinking = budget_.lasting(
      std::min(hangs ? kMostHangShrinkingSeconds
                     : kMostShrinkingSeconds * batchSecondsOn(target_.build.lua) / kBatchSeconds,
               budget_.part(kMostShrinkingShare).seconds));
  const auto dropSizeFactor = [&] {
    const Candidate plain{lead.candidate.program, kUnscaled, lead.candidate.reach};
    return lead.candidate.sizeFactor != kUnscaled && adoptFirst(lead, {&plain, 1});
  };
  dropSizeFactor();
  shrinkFully(lead.candidate.program, repertoire, kMeasuredShrinking, perRequest, shrinking,
              [&](std::span<const Program> programs) {
                return adoptFirst(lead, mapped(programs, [&](const Program& program) {
                                    return Candidate{program, lead.candidate.sizeFactor,
                                                     lead.candidate.reach};
                                  }));
              });
  dropSizeFactor();
  // A statement that does nothing may have stayed because it moved the sizes that were screened.
  while (auto part = hangs ? std::nullopt : slowPart(lead.candidate, lead.blame.signature))
    lead = std::move(*part);
  return lead;
}

std::optional<MeasuredFinding> Triage::confirmedHang(const Lead& lead) const {
  const NamedCase subject = namedCase("finding", lead.candidate.text());
  const auto on = [&](const Build& build) {
    return measure({build.lua.withTimeoutAtMost(kHangSeconds).within(budget_), build.rules},
                   subject);
  };
  MeasuredFinding finding{lead.candidate, lead.blame, std::nullopt, on(target_.build)};
  const Measurement& measured = finding.measurement;
  if (!measured.failure || budget_.expired()) return std::nullopt;
  finding.onBaseline = on(*target_.baseline);
  if (!finding.onBaseline->isComplete() || finding.onBaseline->cutShort) return std::nullopt;
  finding.blame.evidence = "The interpreter fails " + *measured.failure + ".";
  return finding;
}

std::optional<MeasuredFinding> Triage::confirmed(const Lead& lead) {
  if (lead.blame.signature.cause == Cause::Hang) return confirmedHang(lead);
  const NamedCase subject = namedCase("finding", lead.candidate.text());
  MeasuredFinding finding{lead.candidate, lead.blame};
  Measurement& measured = finding.measurement = measure(target_.build.within(budget_), subject);
  const bool crash = lead.blame.signature.cause == Cause::Crash;
  if (crash ? measured.end != ChildResult::End::Crashed : !isSurelyAPower(measured))
    return std::nullopt;
  if (const auto& other = target_.baseline) {
    const Outcome outcome =
        holdToBaseline(measured, finding.onBaseline.emplace(), target_.build.within(budget_),
                       other->within(budget_), subject);
    if (outcome == Outcome::Open) undecided_.insert(lead.blame.signature);
    if (outcome != Outcome::Failed) return std::nullopt;
    undecided_.erase(lead.blame.signature);
  }
  if (crash)
    finding.blame.evidence = "The interpreter fails " + *measured.failure + ".";
  else
    finding.modelMatch = reproduce(lead.candidate, lead.blame.signature, target_.build.rules);
  return finding;
}

MeasuredFinding Triage::steadied(MeasuredFinding finding) {
  if (!isSteeperThanSquare(finding)) return finding;
  Candidate fixed = finding.candidate;
  for (Loop& loop : fixed.program)
    for (Action& action : loop.body)
      action.stride = {0, action.stride.at(finding.measurement.times.back().n)};
  if (fixed.program == finding.candidate.program) return finding;
  const auto lead = convincing(fixed);
  auto steady =
      lead && lead->blame.signature == finding.blame.signature ? confirmed(*lead) : std::nullopt;
  return steady && !isSteeperThanSquare(*steady) ? std::move(*steady) : std::move(finding);
}

bool isSteeperThanSquare(const MeasuredFinding& finding) {
  return finding.measurement.growth() > Growth::power(2);
}

Outcome holdToBaseline(Measurement& measured, Measurement& before, const Build& build,
                       const Build& baseline, const NamedCase& subject) {
  Comparison comparison;
  std::tie(before, comparison) = compareWith(baseline, measured, build, subject, INFINITY);
  if (before.unfinished()) return Outcome::Open;
  // A baseline that fails in the same way, or is too slow for the program, is no better.
  if (!before.isComplete())
    return before.end == ChildResult::End::Crashed && !measured.failure ? Outcome::Open
                                                                        : Outcome::Passed;
  const bool isWorseInNodesAlone = !measured.failure && measured.growth() <= before.growth();
  return comparison.answer.is(Outcome::Failed) && isWorseInNodesAlone ? Outcome::Passed
                                                                      : comparison.answer.outcome;
}

} // namespace luaadv::real
