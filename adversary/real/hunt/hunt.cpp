#include "adversary/real/hunt/hunt.hpp"

#include "adversary/real/hunt/breeder.hpp"
#include "adversary/real/hunt/lead_queue.hpp"
#include "adversary/real/hunt/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

/// A funnel of ever dearer tests. A bred program gets a screening, which stops as soon as a loop is
/// seen to slow down. A slow one is compared with the baseline and observed, which gives its cause.
/// The plainest lead of each cause is looked at further, shrunk, and given fresh ladders. Each
/// thread does all of this with children of its own, leads first.
class MeasuringHunt {
public:
  MeasuringHunt(const HuntTarget& target, const Budget& budget, Repertoire repertoire)
      : target_(target), budget_(budget),
        breeding_(
            budget.part(std::max(1 - kLastLeadsShare, 1 - kLastLeadsSeconds / budget.seconds))),
        repertoire_(std::move(repertoire)), breeder_(repertoire_, budget.seed),
        queue_(target.known, kFreeBatchesPerCause * batchSecondsOn(target.build.lua)) {}

  MeasuredHunt run() && {
    parallelFor(budget_.jobs, budget_.jobs, [&](std::size_t) { work(); });
    result_.findings = queue_.findings();
    result_.unexamined += queue_.unexamined();
    return std::move(result_);
  }

private:
  void work() {
    Triage triage(target_, budget_);
    std::int64_t batch = kBatchSizes.low;
    while (!budget_.expired()) {
      if (auto lead = queue_.take()) {
        examine(triage, std::move(*lead));
        continue;
      }
      const std::size_t count = allowance(static_cast<std::size_t>(batch));
      if (count == 0) break;
      const double each = breed(triage, count) / static_cast<double>(count);
      const double fitting =
          std::min(batchSecondsOn(target_.build.lua) / each, 2.0 * static_cast<double>(batch));
      batch = std::clamp(static_cast<std::int64_t>(fitting), kBatchSizes.low, kBatchSizes.high);
    }
    const std::scoped_lock lock(mutex_);
    result_.unexamined += triage.undecided().size();
  }

  /// How many of `wanted` programs may still be bred.
  std::size_t allowance(std::size_t wanted) {
    const std::scoped_lock lock(mutex_);
    if (breeding_.spent(bred_)) return 0;
    wanted = std::min<std::uint64_t>(wanted, budget_.evaluations.value_or(UINT64_MAX) - bred_);
    bred_ += wanted;
    return wanted;
  }

  /// Gives the seconds that the screenings took.
  double breed(Triage& triage, std::size_t count) {
    const Breeder::Brood batch = breeder_.breed(count);
    const std::vector<Screening> screenings = triage.screen(batch.candidates);
    breeder_.learn(batch, screenings);
    tally(batch.candidates, screenings);

    std::vector<Candidate> suspects;
    std::vector<Screening> suspicions;
    double seconds = 0;
    for (std::size_t at = 0; at < count; ++at) {
      seconds += screenings[at].seconds;
      if (!triage.isLead(screenings[at])) continue;
      suspects.push_back(Triage::asScreened(batch.candidates[at], screenings[at]));
      suspicions.push_back(screenings[at]);
    }
    const std::vector<bool> differs = triage.differ(suspects);
    for (std::size_t at = 0; at < suspects.size() && !budget_.expired(); ++at) {
      const Candidate& suspect = suspects[at];
      auto lead = differs[at] ? triage.diagnosed(suspect, suspicions[at]) : std::nullopt;
      // What is slow on the baseline too is bred from, since its neighbours may not be.
      const Signature shared{.verb = suspect.program.back().body[0].verb};
      // The children of a program that hangs would be too dear.
      if (suspicions[at].kind != Screening::Kind::Stopped && (lead || !differs[at]))
        breeder_.keep(lead ? lead->blame.signature : shared, suspect);
      if (lead) queue_.offer(std::move(*lead));
    }
    return seconds;
  }

  void tally(std::span<const Candidate> candidates, std::span<const Screening> screenings) {
    using enum Screening::Kind;
    const std::scoped_lock lock(mutex_);
    for (std::size_t at = 0; at < screenings.size(); ++at) {
      const Screening::Kind kind = screenings[at].kind;
      if (kind == Flat || kind == Slow || kind == Crashed) {
        ++result_.programs;
        result_.tried.add(candidates[at].program);
      }
      if (kind != Stopped) continue;
      ++result_.stopped;
      auto& plainest = result_.plainestStopped;
      if (!plainest || clutter(candidates[at].program) < clutter(plainest->program))
        plainest = candidates[at];
    }
    budget_.progress(grouped(result_.programs) + " programs timed on " + target_.build.lua.name());
  }

  void examine(Triage& triage, Lead lead) {
    const auto start = Clock::now();
    const Signature signature = lead.blame.signature;
    std::optional<MeasuredFinding> finding;
    std::optional<Lead> sure = triage.convincing(lead.candidate);
    // Without a cause, a program that holds a slow one is no evidence of anything more.
    while (sure && sure->blame.signature.cause == Cause::Unknown) {
      auto part = triage.slowPart(sure->candidate);
      if (!part) break;
      sure = std::move(part);
    }
    if (sure && sure->blame.signature == signature)
      finding = triage.confirmed(triage.shrunk(std::move(*sure), repertoire_));
    else if (sure)
      queue_.offer(std::move(*sure));
    if (finding) finding = triage.steadied(std::move(*finding));
    if (!finding && budget_.expired())
      queue_.giveBack(std::move(lead));
    else
      queue_.close(signature, std::move(finding), secondsSince(start));
  }

  const HuntTarget& target_;
  const Budget& budget_;
  Budget breeding_;
  Repertoire repertoire_;
  Breeder breeder_;
  LeadQueue queue_;
  std::mutex mutex_; ///< For the two below.
  std::uint64_t bred_ = 0;
  MeasuredHunt result_;
};

} // namespace

MeasuredHunt huntByMeasuring(const HuntTarget& target, const Budget& budget) {
  const std::vector<Verb> verbs = Triage(target, budget).availableVerbs();
  MeasuredHunt result =
      MeasuringHunt(target, budget, Repertoire::ofInterpreter(target.space, verbs)).run();
  for (std::size_t at = 0; at < kVerbs.size(); ++at)
    if (const auto verb = static_cast<Verb>(at); std::ranges::count(verbs, verb) == 0)
      result.missingStatements.push_back(statementText({.verb = verb}));
  return result;
}

} // namespace luaadv::real
