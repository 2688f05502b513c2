#include "adversary/real/review/review.hpp"

#include "adversary/real/measure/callgrind.hpp"
#include "adversary/real/review/changed_parts.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

/// With the builds and the counting, these keep a review of Lua to about a minute on two cores.
constexpr double kUsualVerifyingSeconds = 5;
constexpr double kUsualBreedingSeconds = 8;
/// Of what is left of --time when each starts. There are two runs of `verify`.
constexpr double kVerifyingShare = 0.12;
constexpr double kBreedingShare = 0.7;

constexpr const char* kBuilds = "the builds";
constexpr const char* kCorrectness = "correctness";
constexpr const char* kSanitized = "with sanitizers and assertions";
constexpr const char* kHunt = "the hunt";

class Reviewer {
public:
  Reviewer(const Patch& patch, const ReviewPlan& plan, const Budget& budget, Review& result)
      : patch_(patch), plan_(plan), budget_(budget), builder_(plan.wishes, budget),
        limits_{plan.limits.seconds, plan.limits.memoryBytes, budget}, result_(result),
        verdict_(result.verdict), parts_(patch, builder_, verdict_) {}

  void run() {
    const auto built = forBoth([&](Side side) {
      budget_.progress("building " + patch_.tree(side).label);
      return &builder_.build(patch_.tree(side), Flavour::Plain);
    });
    result_.baseWasKept =
        !built.base->compilation.compiledAny && !built.base->compilation.lines.empty();
    const Interpreter base(Launch{{built.base->binary}}, limits_);
    result_.interpreter = base.version();
    const std::vector<NamedCase> cases = plan_.cases(base);
    const bool isSame = result_.sameMachineCode =
        built.base->machineCode() == built.patched->machineCode();
    const bool runsAny = !isSame || !patch_.files().empty();
    if (runsAny) verdict_.ask({kCorrectness});
    if (runsAny) verdict_.ask({kCorrectness, kSanitized});
    if (!isSame) askAboutCosts(cases, verdict_);
    if (!isSame) verdict_.ask({kHunt});
    parts_.holdToTheBuilds(isSame);
    verdict_.answer({kBuilds}, Answer::passed());
    if (!runsAny) return;

    std::optional<Interpreter> patched;
    try {
      patched.emplace(Launch{{built.patched->binary}}, limits_);
    } catch (const NotLua& failure) {
      if (budget_.expired()) throw;
      goesOnAfter(faultOfStarting(failure));
      return;
    }
    Instruments instruments{
        .patch = patch_, .plain = {base, *patched}, .tolerance = plan_.tolerance};
    if (!isSame) addBlockCounters(instruments);
    if (!isSame) addOtherCounters(instruments, built);
    if (!test(instruments, cases) || (!isSame && !measure(instruments, cases))) return;
    parts_.holdToTrials(result_.coverage.value_or(PatchCoverage()), *result_.correctness);
    if (!checked_.patched || (!isSame && !result_.coverage)) return;
    if (parts_.mayHaveAssertions()) countChecked(instruments, Side::Base);
    parts_.holdToAssertions(checked_.base
                                ? coverageOf(patch_, {&*checked_.base, &*checked_.patched})
                                : PatchCoverage());
  }

  /// Why any question that was not reached could not be.
  std::string whyUnreached() const {
    if (result_.fault) return "the build is broken";
    return budget_.expired() ? kOutOfTime : lacked_;
  }

private:
  bool goesOnAfter(const std::optional<Fault>& fault) {
    result_.fault = fault;
    if (fault) verdict_.answer({kCorrectness}, Answer::failed(fault->what));
    return !fault && !budget_.expired();
  }

  void addBlockCounters(Instruments& instruments) {
    budget_.progress("building both sides with counters");
    try {
      parallelFor(kSides.size(), budget_.jobs, [&](std::size_t at) {
        const Side side = kSides.at(at);
        const Built& built = builder_.build(patch_.tree(side), Flavour::Counted);
        blocks_[side].emplace(built, Interpreter(Launch{{built.binary}}, limits_));
      });
      instruments.blocks =
          forBoth([&](Side side) -> const BlockCounter* { return &*blocks_[side]; });
    } catch (const BuildFailure& failure) {
      lacked_ = "the build with counters failed: " + failure.firstWords();
    } catch (const InputError& failure) {
      lacked_ = failure.what();
    }
  }

  void addOtherCounters(Instruments& instruments, const Both<const Built*>& built) {
    const auto weighing = weighingFor(instruments.plain.base, instruments.plain.patched);
    for (const Side side : kSides) {
      callgrind_[side].emplace(instruments.plain[side], built[side]->root);
      if (weighing)
        instruments.bytes[side] = &bytes_[side].emplace(instruments.plain[side], *weighing);
      if (const auto& why = instruments.plain[side].abilities().whyUnsure)
        verdict_.answer({kBuilds},
                        Answer::open("one could not be asked what it offers (" + *why + ")"));
    }
    const auto why = callgrind_.base->whyUnusable();
    verdict_.answer({"instructions in the C library and in assembly"},
                    why ? Answer::open(budget_.expired() ? kOutOfTime : *why) : Answer::passed());
    if (!why) instruments.callgrind = {&*callgrind_.base, &*callgrind_.patched};
  }

  void countChecked(const Instruments& instruments, Side side) {
    checked_[side].emplace(builder_.build(patch_.tree(side), Flavour::Sanitized),
                           sanitizedBuild(instruments, builder_, side));
  }

  /// Counted in place of timed if `counts`.
  Budget searching(bool counts, double usualSeconds, double share) const {
    if (std::isfinite(budget_.seconds)) return budget_.part(share);
    return counts ? budget_.part(1) : budget_.lasting(usualSeconds);
  }

  /// By `verify`, and by the cases with sanitizers and assertions on.
  bool test(const Instruments& instruments, std::span<const NamedCase> cases) {
    const Budget verifying =
        searching(plan_.trials.has_value(), kUsualVerifyingSeconds, kVerifyingShare);
    const TrialPlan trials{.most = plan_.trials.value_or(UINT64_MAX),
                           .reachEverything = !plan_.trials && !std::isfinite(budget_.seconds)};
    const Correctness& found =
        result_.correctness.emplace(correctnessOf(instruments, builder_, trials, verifying));
    if (!goesOnAfter(found.fault)) return false;
    verdict_.answer({kCorrectness},
                    found.whyUnknown ? Answer::open(*found.whyUnknown) : Answer::passed());
    Answer sanitized = Answer::passed();
    try {
      if (found.sanitizing == Sanitizing::None) throw InputError(found.whyNotMore);
      countChecked(instruments, Side::Patched);
      const auto jobs = mapped(cases, [](const NamedCase& subject) {
        return CountJob{&subject, countingPlanFor(subject).first};
      });
      const std::vector<Count> counts = checked_.patched->count(jobs, 1);
      for (std::size_t at = 0; at < jobs.size(); ++at)
        if (counts[at].failure &&
            !goesOnAfter(faultOfCase(
                forBoth([&](Side side) { return sanitizedBuild(instruments, builder_, side); }),
                cases[at], jobs[at].n)))
          return false;
    } catch (const InputError& failure) {
      sanitized = Answer::open(failure.what());
      if (lacked_.empty()) lacked_ = failure.what();
    }
    if (budget_.expired()) return false;
    verdict_.answer({kCorrectness, kSanitized}, sanitized);
    return true;
  }

  bool measure(const Instruments& instruments, const std::vector<NamedCase>& cases) {
    const CaseCosts& costs =
        result_.costs.emplace(costsOfCases(instruments, cases, budget_, verdict_));
    std::vector<PlacedChange> changes = costs.changes;
    bool goesOn = goesOnAfter(costs.fault);
    if (goesOn && instruments.blocks.base != nullptr) {
      PatchCoverage& coverage = result_.coverage.emplace(coverageOf(patch_, instruments.blocks));
      const SteeredHunt& hunt = result_.hunt.emplace(huntBySteering(
          instruments, coverage, changes,
          searching(budget_.evaluations.has_value(), kUsualBreedingSeconds, kBreedingShare),
          budget_));
      coverage.update(instruments.blocks);
      changes.insert(changes.end(), hunt.findings.begin(), hunt.findings.end());
      for (const PlacedChange& finding : hunt.findings)
        verdict_.answer({kHunt}, Answer::failed(finding.text()));
      goesOn = goesOnAfter(hunt.fault);
      if (goesOn) {
        verdict_.answer({kHunt}, answerOn(hunt));
        parts_.holdToCosts(coverage);
        // A patch to a type, a table of constants or a flag has no line that runs.
        if (coverage.lines.empty() && coverage.functionsRun == 0 && changes.empty())
          verdict_.answer(
              {"the new machine code"},
              Answer::open("it is in no function that was seen to run; add a case that runs it"));
      }
    }
    result_.changes = groupedByCause(std::move(changes));
    return goesOn;
  }

  static Answer answerOn(const SteeredHunt& hunt) {
    if (hunt.programs == 0) return Answer::open("it could compare no program; give it more --time");
    if (hunt.unexamined == 0) return Answer::passed();
    return Answer::open(counted(hunt.unexamined, "slower program was", "slower programs were") +
                        " neither confirmed nor cleared; try another --seed");
  }

  const Patch& patch_;
  const ReviewPlan& plan_;
  const Budget& budget_;
  Builder builder_;
  ChildLimits limits_;
  Review& result_;
  Verdict& verdict_;
  ChangedParts parts_;
  Both<std::optional<BlockCounter>> blocks_;
  Both<std::optional<BlockCounter>> checked_;
  Both<std::optional<Callgrind>> callgrind_;
  Both<std::optional<ByteCounter>> bytes_;
  std::string lacked_;
};

} // namespace

Review reviewOf(const Patch& patch, const ReviewPlan& plan, const Budget& budget) {
  Review result{.tolerance = plan.tolerance};
  result.verdict.ask({kBuilds});
  Reviewer reviewer(patch, plan, budget, result);
  try {
    reviewer.run();
  } catch (const BuildFailure& failure) {
    result.buildFailure = failure;
    result.verdict.answer({kBuilds}, Answer::open(failure.what()));
    result.verdict.explainTheRest(failure.what());
  } catch (const InputError&) {
    if (!budget.expired()) throw;
    result.verdict.answer({kBuilds}, Answer::open(kOutOfTime));
  }
  result.verdict.explainTheRest(reviewer.whyUnreached());
  return result;
}

} // namespace luaadv::real
