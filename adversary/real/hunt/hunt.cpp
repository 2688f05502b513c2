#include "adversary/real/hunt/hunt.hpp"

#include "adversary/real/hunt/lead_queue.hpp"
#include "adversary/real/hunt/loop.hpp"
#include "adversary/real/hunt/tuning.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <deque>

namespace luaadv::real {
namespace {

/// A funnel of ever dearer tests. A bred program gets a screening, which stops as soon as a loop is
/// seen to slow down. A slow one is compared with the baseline and observed, which gives its cause.
/// The plainest lead of each cause is looked at further, shrunk, and given fresh ladders. Each
/// thread does all of this with children of its own, leads first.
class TimedFeedback : public Feedback {
public:
  TimedFeedback(const HuntTarget& target, const Budget& budget, Repertoire repertoire)
      : target_(target), budget_(budget), repertoire_(std::move(repertoire)),
        breeder_(repertoire_, budget.seed),
        queue_(target.known, kFreeBatchesPerCause * batchSecondsOn(target.build.lua)) {
    for (unsigned job = 0; job < budget.jobs; ++job) triages_.emplace_back(target_, budget_);
  }

  MeasuredHunt run() && {
    runHunt(breeder_, *this,
            budget_.part(std::max(1 - kLastLeadsShare, 1 - kLastLeadsSeconds / budget_.seconds)),
            budget_);
    result_.findings = queue_.findings();
    result_.unexamined = queue_.unexamined();
    for (const Triage& triage : triages_) result_.unexamined += triage.undecided().size();
    return std::move(result_);
  }

  std::size_t batchSize() const override { return static_cast<std::size_t>(batch_); }

  Task measure(Breeder::Brood brood) override {
    return [this, batch = std::move(brood)](std::size_t worker) -> Lesson {
      std::vector<Screening> screenings = triages_[worker].screen(batch.candidates);
      breeder_.learn(batch, screenings);
      sort(triages_[worker], batch, screenings);
      return [this, candidates = batch.candidates, seen = std::move(screenings)] {
        tally(candidates, seen);
      };
    };
  }

  Task followUp() override {
    auto lead = queue_.take();
    if (!lead) return {};
    return [this, taken = std::move(*lead)](std::size_t worker) -> Lesson {
      examine(triages_[worker], taken);
      return [] {};
    };
  }

private:
  void sort(Triage& triage, const Breeder::Brood& batch, std::span<const Screening> screenings) {
    std::vector<Candidate> suspects;
    std::vector<Screening> suspicions;
    for (std::size_t at = 0; at < screenings.size(); ++at) {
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
  }

  void tally(std::span<const Candidate> candidates, std::span<const Screening> screenings) {
    using enum Screening::Kind;
    double seconds = 0;
    for (std::size_t at = 0; at < screenings.size(); ++at) {
      seconds += screenings[at].seconds;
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
    const double each = seconds / static_cast<double>(screenings.size());
    const double fitting =
        std::min(batchSecondsOn(target_.build.lua) / each, 2.0 * static_cast<double>(batch_));
    batch_ = std::clamp(static_cast<std::int64_t>(fitting), kBatchSizes.low, kBatchSizes.high);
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
  Repertoire repertoire_;
  Breeder breeder_;
  LeadQueue queue_;
  std::deque<Triage> triages_; ///< One for each worker.
  std::int64_t batch_ = kBatchSizes.low;
  MeasuredHunt result_;
};

} // namespace

MeasuredHunt huntByMeasuring(const HuntTarget& target, const Budget& budget) {
  std::vector<Verb> verbs = Triage(target, budget).availableVerbs();
  std::erase_if(verbs, [](Verb verb) { return specOf(verb).needsABase; });
  MeasuredHunt result =
      TimedFeedback(target, budget, Repertoire::ofInterpreter(target.space, verbs)).run();
  for (std::size_t at = 0; at < kVerbs.size(); ++at)
    if (const auto verb = static_cast<Verb>(at);
        !kVerbs[at].needsABase && std::ranges::count(verbs, verb) == 0)
      result.missingStatements.push_back(statementText({.verb = verb}));
  return result;
}

} // namespace luaadv::real
