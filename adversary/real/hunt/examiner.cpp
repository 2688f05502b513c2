#include "adversary/real/hunt/examiner.hpp"

#include "adversary/real/hunt/tuning.hpp"

#include <algorithm>
#include <unordered_set>

namespace luaadv {
namespace {

constexpr Scrutiny kGlance{kSuspectRise, kFarthestGlance};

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

} // namespace

Examiner::Examiner(const Quarry& quarry, const Budget& budget)
    : quarry_(quarry), budget_(budget), stopwatch_(quarry.build.lua, budget) {
  if (quarry.baseline) onBaseline_.emplace(quarry.baseline->lua, budget);
}

std::vector<Verb> Examiner::availableVerbs() {
  std::vector<Verb> verbs = stopwatch_.availableVerbs();
  if (onBaseline_)
    std::erase_if(verbs, [there = onBaseline_->availableVerbs()](Verb verb) {
      return std::ranges::count(there, verb) == 0;
    });
  return verbs;
}

std::vector<Sighting> Examiner::glance(std::span<const Specimen> specimens) {
  return stopwatch_.glance(specimens, kGlance);
}

bool Examiner::isLead(const Sighting& sighting) const {
  using enum Sighting::Kind;
  return sighting.kind == Slow || sighting.kind == Crashed ||
         (sighting.kind == Stopped && onBaseline_);
}

Specimen Examiner::asSighted(Specimen specimen, const Sighting& sighting) {
  if (sighting.kind != Sighting::Kind::Slow) return specimen;
  specimen.program.resize(std::min(sighting.loop + 1, specimen.program.size()));
  specimen.reach = sighting.size;
  return specimen;
}

std::vector<bool> Examiner::differ(std::span<const Specimen> specimens) {
  if (!onBaseline_) return std::vector<bool>(specimens.size(), true);
  std::vector<bool> flat;
  for (const Sighting& sighting : onBaseline_->glance(specimens, kGlance))
    flat.push_back(sighting.kind == Sighting::Kind::Flat);
  return flat;
}

std::optional<KeyStyleSpec::Type> Examiner::guiltyKeys(const Specimen& specimen) {
  using enum KeyStyleSpec::Type;
  for (const KeyStyleSpec::Type type : {Number, String, Table})
    if (auto program = withOrdinaryKeys(specimen.program, type))
      if (stopwatch_.glance({std::move(*program), specimen.stretch, specimen.reach}, kGlance)
              .kind == Sighting::Kind::Flat)
        return type;
  return std::nullopt;
}

std::optional<Lead> Examiner::diagnosed(const Specimen& specimen, const Sighting& sighting,
                                        Wanted wanted) {
  if (sighting.kind == Sighting::Kind::Crashed) return Lead{specimen, {{kCrashMechanism}}};
  if (sighting.kind == Sighting::Kind::Stopped) return Lead{specimen, {{kHangMechanism}}};
  const auto keys = guiltyKeys(specimen);
  if (keys && wanted == Wanted::Cause)
    return Lead{specimen, {causeInKeys(specimen.program, *keys, quarry_.build.lua.abilities())}};
  const auto observation = stopwatch_.observe(
      specimen, sighting,
      wanted == Wanted::Cause
          ? Attention{kQuicklyObservedTurns, kQuickObservingShare * sighting.seconds}
          : Attention{kCloselyObservedTurns, batchSecondsOn(quarry_.build.lua)});
  if (!observation) return std::nullopt;
  return Lead{specimen, diagnose(specimen, *observation, quarry_.build, keys)};
}

std::optional<Lead> Examiner::convincing(const Specimen& specimen) {
  const Sighting sighting =
      stopwatch_.glance(specimen, {kConvincingRise, kFarthestLook, kPatienceWithLeads});
  if (!isLead(sighting)) return std::nullopt;
  Specimen sighted = asSighted(specimen, sighting);
  if (onBaseline_) {
    Specimen farther = sighted;
    if (sighting.kind == Sighting::Kind::Slow)
      farther.reach = std::max(sighted.reach, kBaselineReach * sighted.smallSize());
    if (onBaseline_->glance(farther, {kBaselineRise, kFarthestLook}).kind != Sighting::Kind::Flat)
      return std::nullopt;
  }
  auto lead = diagnosed(sighted, sighting, Wanted::Evidence);
  if (lead) lead->specimen.reach = specimen.reach; // Enough for a glance, which asks less.
  return lead;
}

std::optional<Lead> Examiner::slowPart(const Specimen& specimen,
                                       const std::optional<Cause>& cause) {
  for (Program& part : partsOf(specimen.program)) {
    Specimen alone{std::move(part), specimen.stretch};
    alone.reach = std::max(specimen.reach, kFarthestGlance * alone.smallSize());
    if (budget_.expired()) break;
    if (auto lead = convincing(alone);
        lead && cause.value_or(lead->blame.cause) == lead->blame.cause)
      return lead;
  }
  return std::nullopt;
}

bool Examiner::adoptFirst(Lead& lead, std::span<const Specimen> candidates) {
  const std::vector<Sighting> sightings = glance(candidates);
  for (std::size_t at = 0; at < sightings.size() && !budget_.expired(); ++at) {
    if (!isLead(sightings[at])) continue;
    const Specimen sighted = asSighted(candidates[at], sightings[at]);
    if (!differ({&sighted, 1})[0]) continue;
    const auto quick = diagnosed(sighted, sightings[at]);
    if (!quick || quick->blame.cause != lead.blame.cause) continue;
    if (auto sure = convincing(sighted); sure && sure->blame.cause == lead.blame.cause) {
      lead = std::move(*sure);
      return true;
    }
  }
  return false;
}

Lead Examiner::shrunk(Lead lead, const Repertoire& repertoire) {
  const bool hangs = lead.blame.cause.mechanism == kHangMechanism;
  const std::size_t perRequest = hangs ? 1 : kCandidatesPerRequest;
  const Budget shrinking = budget_.lasting(
      std::min(hangs ? kMostHangShrinkingSeconds
                     : kMostShrinkingSeconds * batchSecondsOn(quarry_.build.lua) / kBatchSeconds,
               budget_.part(kMostShrinkingShare).seconds));
  const auto unstretch = [&] {
    const Specimen plain{lead.specimen.program, kUnstretched, lead.specimen.reach};
    return lead.specimen.stretch != kUnstretched && adoptFirst(lead, {&plain, 1});
  };
  std::unordered_set<std::string> tried;
  const auto offer = [&](std::span<const Program> programs) {
    std::vector<Specimen> candidates;
    for (const Program& program : programs) {
      if (shrinking.expired()) return false;
      if (tried.insert(loopsText(program)).second)
        candidates.push_back({program, lead.specimen.stretch, lead.specimen.reach});
      if (candidates.size() == perRequest && adoptFirst(lead, std::exchange(candidates, {})))
        return true;
    }
    return adoptFirst(lead, candidates);
  };
  Random random(budget_.seed);
  unstretch();
  while (shrinkOnce(lead.specimen.program, repertoire, kMeasuredShrinking, random, offer)) {
  }
  unstretch();
  // A statement that does nothing may have stayed because it moved the sizes that were glanced at.
  while (auto part = hangs ? std::nullopt : slowPart(lead.specimen, lead.blame.cause))
    lead = std::move(*part);
  return lead;
}

std::optional<MeasuredFinding> Examiner::confirmedHang(const Lead& lead) const {
  const NamedCase subject = namedCase("finding", lead.specimen.text());
  const auto on = [&](const Build& build) {
    return measure(build.lua.withTimeoutAtMost(kHangSeconds).within(budget_), subject, build.rules,
                   budget_);
  };
  MeasuredFinding finding{lead.specimen, lead.blame, std::nullopt, on(quarry_.build)};
  const Measurement& measured = finding.measurement;
  if (!measured.failure || budget_.expired()) return std::nullopt;
  finding.onBaseline = on(*quarry_.baseline);
  if (finding.onBaseline->failure || finding.onBaseline->cutShort) return std::nullopt;
  finding.blame.evidence = "The interpreter fails " + *measured.failure + ".";
  return finding;
}

std::optional<MeasuredFinding> Examiner::confirmed(const Lead& lead) const {
  if (lead.blame.cause.mechanism == kHangMechanism) return confirmedHang(lead);
  const NamedCase subject = namedCase("finding", lead.specimen.text());
  MeasuredFinding finding{lead.specimen, lead.blame};
  const Measurement& measured = finding.measurement =
      measure(quarry_.build.lua.within(budget_), subject, quarry_.build.rules, budget_);
  const bool crash = lead.blame.cause.mechanism == kCrashMechanism;
  const bool power =
      measured.growth().first.shape == Growth::Shape::Power &&
      (hasPeak(measured.times) || measured.countGrowth().shape == Growth::Shape::Power);
  if (crash ? !measured.crashed : !power) return std::nullopt;
  if (const auto& other = quarry_.baseline) {
    finding.onBaseline = measure(other->lua.within(budget_), subject, other->rules, budget_);
    if (finding.onBaseline->failure || (!crash && !isWorseThan(measured, *finding.onBaseline)))
      return std::nullopt;
  }
  if (crash)
    finding.blame.evidence = "The interpreter fails " + *measured.failure + ".";
  else
    finding.modelMatch = reproduce(lead.specimen, lead.blame.cause, quarry_.build.rules);
  return finding;
}

MeasuredFinding Examiner::steadied(MeasuredFinding finding) {
  if (!isSteeperThanSquare(finding)) return finding;
  Specimen fixed = finding.specimen;
  for (Loop& loop : fixed.program)
    for (Action& action : loop.body)
      action.stride = {0, action.stride.at(finding.measurement.times.back().n)};
  if (fixed.program == finding.specimen.program) return finding;
  const auto lead = convincing(fixed);
  auto steady = lead && lead->blame.cause == finding.blame.cause ? confirmed(*lead) : std::nullopt;
  return steady && !isSteeperThanSquare(*steady) ? std::move(*steady) : std::move(finding);
}

bool isSteeperThanSquare(const MeasuredFinding& finding) {
  return finding.measurement.growth().first > Growth::power(2);
}

bool isWorseThan(const Measurement& measured, const Measurement& baseline) {
  const Growth there = baseline.growth().first;
  return there.shape != Growth::Shape::Unclear && measured.growth().first > there &&
         growsFaster(measured, baseline);
}

} // namespace luaadv
