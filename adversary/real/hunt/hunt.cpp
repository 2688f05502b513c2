#include "adversary/real/hunt/hunt.hpp"

#include "adversary/real/hunt/breeder.hpp"
#include "adversary/real/hunt/docket.hpp"
#include "adversary/real/hunt/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>

namespace luaadv {
namespace {

/// The family of programs that are slow on the baseline too. Their neighbours may not be.
constexpr std::string_view kSlowOnBoth = "slow on both";

/// A funnel of ever dearer tests. A bred program gets a glance, which stops as soon as a loop is
/// seen to slow down. A slow one is compared with the baseline and observed, which gives its cause.
/// The plainest lead of each cause is looked at further, shrunk, and given fresh ladders. Each
/// thread does all of this with children of its own, leads first.
class MeasuringHunt {
public:
  MeasuringHunt(const Quarry& quarry, const Budget& budget, Repertoire repertoire)
      : quarry_(quarry), budget_(budget),
        breeding_(
            budget.part(std::max(1 - kLastLeadsShare, 1 - kLastLeadsSeconds / budget.seconds))),
        repertoire_(std::move(repertoire)), breeder_(repertoire_, budget.seed),
        docket_(quarry.known, kFreeBatchesPerCause * batchSecondsOn(quarry.build.lua)) {}

  MeasuredHunt run() && {
    parallelFor(budget_.jobs, budget_.jobs, [&](std::size_t) { work(); });
    result_.findings = docket_.findings();
    result_.unexamined = docket_.unexamined();
    return std::move(result_);
  }

private:
  void work() {
    Examiner examiner(quarry_, budget_);
    std::int64_t batch = kBatchSizes.low;
    while (!budget_.expired()) {
      if (auto lead = docket_.take()) {
        examine(examiner, std::move(*lead));
        continue;
      }
      const std::size_t count = allowance(static_cast<std::size_t>(batch));
      if (count == 0) break;
      const double each = breed(examiner, count) / static_cast<double>(count);
      const double fitting =
          std::min(batchSecondsOn(quarry_.build.lua) / each, 2.0 * static_cast<double>(batch));
      batch = std::clamp(static_cast<std::int64_t>(fitting), kBatchSizes.low, kBatchSizes.high);
    }
  }

  /// How many of `wanted` programs may still be bred.
  std::size_t allowance(std::size_t wanted) {
    const std::scoped_lock lock(mutex_);
    if (breeding_.spent(bred_)) return 0;
    wanted = std::min<std::uint64_t>(wanted, budget_.evaluations.value_or(UINT64_MAX) - bred_);
    bred_ += wanted;
    return wanted;
  }

  /// Gives the seconds that the glances took.
  double breed(Examiner& examiner, std::size_t count) {
    const Breeder::Brood brood = breeder_.breed(count);
    const std::vector<Sighting> sightings = examiner.glance(brood.specimens);
    breeder_.learn(brood, sightings);
    tally(brood.specimens, sightings);

    std::vector<Specimen> suspects;
    std::vector<Sighting> suspicions;
    double seconds = 0;
    for (std::size_t at = 0; at < count; ++at) {
      seconds += sightings[at].seconds;
      if (!examiner.isLead(sightings[at])) continue;
      suspects.push_back(Examiner::asSighted(brood.specimens[at], sightings[at]));
      suspicions.push_back(sightings[at]);
    }
    const std::vector<bool> differs = examiner.differ(suspects);
    for (std::size_t at = 0; at < suspects.size() && !budget_.expired(); ++at) {
      const Specimen& suspect = suspects[at];
      auto lead = differs[at] ? examiner.diagnosed(suspect, suspicions[at]) : std::nullopt;
      const Cause shared{.mechanism = kSlowOnBoth, .verb = suspect.program.back().body[0].verb};
      // The children of a program that hangs would be too dear.
      if (suspicions[at].kind != Sighting::Kind::Stopped && (lead || !differs[at]))
        breeder_.keep(lead ? lead->blame.cause : shared, suspect);
      if (lead) docket_.offer(std::move(*lead));
    }
    return seconds;
  }

  void tally(std::span<const Specimen> specimens, std::span<const Sighting> sightings) {
    using enum Sighting::Kind;
    const std::scoped_lock lock(mutex_);
    for (std::size_t at = 0; at < sightings.size(); ++at) {
      const Sighting::Kind kind = sightings[at].kind;
      if (kind == Flat || kind == Slow || kind == Crashed) ++result_.programs;
      if (kind != Stopped) continue;
      ++result_.stopped;
      auto& plainest = result_.plainestStopped;
      if (!plainest || clutter(specimens[at].program) < clutter(plainest->program))
        plainest = specimens[at];
    }
    budget_.progress(grouped(result_.programs) + " programs timed on " + quarry_.build.lua.name());
  }

  void examine(Examiner& examiner, Lead lead) {
    const auto start = Clock::now();
    const Cause cause = lead.blame.cause;
    std::optional<MeasuredFinding> finding;
    std::optional<Lead> sure = examiner.convincing(lead.specimen);
    // Without a cause, a program that holds a slow one is no evidence of anything more.
    while (sure && sure->blame.cause.mechanism == kUnknownMechanism) {
      auto part = examiner.slowPart(sure->specimen);
      if (!part) break;
      sure = std::move(part);
    }
    if (sure && sure->blame.cause == cause)
      finding = examiner.confirmed(examiner.shrunk(std::move(*sure), repertoire_));
    else if (sure)
      docket_.offer(std::move(*sure));
    if (finding) finding = examiner.steadied(std::move(*finding));
    if (!finding && budget_.expired())
      docket_.giveBack(std::move(lead));
    else
      docket_.close(cause, std::move(finding), secondsSince(start));
  }

  const Quarry& quarry_;
  const Budget& budget_;
  Budget breeding_;
  Repertoire repertoire_;
  Breeder breeder_;
  Docket docket_;
  std::mutex mutex_; ///< For the two below.
  std::uint64_t bred_ = 0;
  MeasuredHunt result_;
};

} // namespace

MeasuredHunt huntByMeasuring(const Quarry& quarry, const Budget& budget) {
  const std::vector<Verb> verbs = Examiner(quarry, budget).availableVerbs();
  MeasuredHunt result =
      MeasuringHunt(quarry, budget, Repertoire::ofInterpreter(quarry.space, verbs)).run();
  for (std::size_t at = 0; at < kVerbs.size(); ++at)
    if (const auto verb = static_cast<Verb>(at); std::ranges::count(verbs, verb) == 0)
      result.missingStatements.push_back(statementText({.verb = verb}));
  return result;
}

} // namespace luaadv
