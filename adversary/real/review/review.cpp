#include "adversary/real/review/review.hpp"

#include "adversary/real/measure/callgrind.hpp"
#include "adversary/real/review/alone.hpp"
#include "adversary/real/review/changed_parts.hpp"
#include "adversary/real/review/hints.hpp"
#include "adversary/real/review/own_tests.hpp"
#include "adversary/real/review/times.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

/// The first are enough for each way into a table, and each size, to have its turn.
constexpr std::uint64_t kSteeredTrials = 3000;
constexpr std::uint64_t kSanitizedTrials = 1200;
/// Of counted work, on all cores together. The trials end sooner if those at the patch are dear.
constexpr double kSteeredTrialSeconds = 20;
constexpr double kSanitizedTrialSeconds = 14;
constexpr double kBreedingSeconds = 14;
/// Of what is left of --time when each starts. There are two runs of `verify`.
constexpr double kVerifyingShare = 0.12;
constexpr double kBreedingShare = 0.7;

bool crashed(const Count& count) {
  return count.failure && isACrash(count.failure->end, count.failure->what());
}

/// Memory that is misused can crash in one layout of the heap and in no other.
Answer loneCrashOf(const NamedCase& subject) {
  return Answer::open(subject.name + " crashed on the patched build while it was counted, but not "
                                     "when it ran by itself; look for a misuse of memory");
}

class Reviewer {
public:
  Reviewer(const Patch& patch, const ReviewPlan& plan, const Budget& budget, Review& result)
      : patch_(patch), plan_(plan), budget_(budget), builder_(plan.settings.wishes, budget),
        limits_{plan.limits.seconds, plan.limits.memoryBytes, budget}, result_(result),
        verdict_(result.verdict), parts_(patch, builder_, verdict_) {}

  void run() {
    result_.changedParts = parts_.names();
    const auto built = forBoth([&](Side side) {
      budget_.progress("building " + patch_.tree(side).label);
      return &builder_.build(patch_.tree(side), Flavour::Plain);
    });
    result_.baseWasKept =
        !built.base->compilation.compiledAny && !built.base->compilation.lines.empty();
    const Interpreter base(Launch{{built.base->command}}, limits_);
    result_.interpreter = base.version();
    const bool isSame = result_.sameMachineCode =
        built.base->machineCode() == built.patched->machineCode();
    const bool runsAny = !isSame || !patch_.files().empty() || plan_.settings.test;
    if (runsAny) askAboutTheRest(isSame);
    parts_.holdToTheBuilds(isSame);
    verdict_.answer({kBuilds}, Answer::passed());

    std::optional<Interpreter> patched;
    try {
      patched.emplace(Launch{{built.patched->command}}, limits_);
    } catch (const NotLua& failure) {
      if (budget_.expired()) throw;
      goesOnAfter(faultOfStarting(failure));
      return;
    }
    requireCases(base, *patched);
    if (!runsAny) return;
    Instruments instruments{.patch = patch_,
                            .plain = {base, *patched},
                            .tolerance = result_.tolerance,
                            .hints = hintsIn(patch_)};
    if (!isSame || plan_.settings.test) addBlockCounters(instruments);
    if (!isSame) addOtherCounters(instruments, built);
    if (compareLibraries(instruments.plain) && test(instruments) &&
        (isSame || measure(instruments)) && runTheOwnTests(instruments))
      holdThePartsToWhatRan(instruments);
    if (result_.fault && result_.fault->script) explainTheFault(instruments);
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
        blocks_[side].emplace(built, Interpreter(Launch{{built.command}}, limits_));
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

  Both<Interpreter> sanitizedBuilds(const Instruments& instruments) const {
    return forBoth([&](Side side) { return sanitizedBuild(instruments, builder_, side); });
  }

  std::string ubsanOptions() const {
    return ubsanOptionsFor(result_.correctness.value_or(Correctness()).sanitizing, suppressions_);
  }

  void askAboutTheRest(bool isSame) {
    for (const char* aspect : {"", kSanitized}) {
      verdict_.ask({kCorrectness, aspect});
      if (plan_.settings.test) verdict_.ask({kOwnTests, aspect});
    }
    if (isSame) return;
    askAboutCosts(plan_.cases, verdict_);
    verdict_.ask({kHunt});
  }

  /// A case may use syntax that the patch adds.
  void requireCases(const Interpreter& base, const Interpreter& patched) const {
    for (const NamedCase& subject : plan_.cases) try {
        requireLua(subject, base);
      } catch (const InputError&) {
        requireLua(subject, patched);
      }
  }

  bool compareLibraries(const Both<Interpreter>& plain) {
    const auto names = forBoth([&](Side side) { return tableFunctionsOf(plain[side]); });
    for (const std::string& name : names.base)
      if (!names.patched.contains(name))
        verdict_.answer({"table." + name}, Answer::open("the patch removes it"));
    for (const std::string& name : names.patched) {
      if (names.base.contains(name)) continue;
      verdict_.ask({"table." + name, kOfGrowth});
      if (!goesOnAfter(result_.newFunctions.emplace_back(learnFunction(name, plain.patched)).fault))
        return false;
    }
    return true;
  }

  Budget searching(double countedSeconds, double share) const {
    return std::isfinite(budget_.seconds) ? budget_.part(share)
                                          : budget_.counted().lasting(countedSeconds);
  }

  TrialPlan trialPlan(const Instruments& instruments) const {
    TrialPlan trials{.unwanted = plan_.settings.without};
    for (const NewFunction& function : result_.newFunctions)
      std::ranges::move(callsToVerify(function), std::back_inserter(trials.newCalls));
    // A new function may have the name of one in another Lua, and mean something else.
    if (!result_.newFunctions.empty()) try {
        const Features ofTheBase = offerOf(instruments.plain.base.seeded(0), {}).dialect.features;
        trials.unwanted.add(Features(kFeatures).without(ofTheBase));
      } catch (const ChildFailure&) {
        return trials; // `verify` meets the same trouble, and tells of it.
      }
    return trials;
  }

  /// By `verify`, and by the cases with sanitizers and assertions on.
  bool test(const Instruments& instruments) {
    const std::span cases(plan_.cases);
    const Budget verifying = searching(INFINITY, kVerifyingShare);
    CorrectnessPlan work{trialPlan(instruments), verifying.seconds, UINT64_MAX, verifying.seconds};
    if (plan_.trials) {
      work.steered.most = work.sanitizedTrials = *plan_.trials;
    } else if (verifying.isCounted()) {
      work.steered.most = kSteeredTrials;
      work.steered.reachEverything = true;
      work = {work.steered, kSteeredTrialSeconds, kSanitizedTrials, kSanitizedTrialSeconds};
    }
    const Correctness& found =
        result_.correctness.emplace(correctnessOf(instruments, builder_, work, verifying));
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
      for (std::size_t at = 0; at < jobs.size(); ++at) {
        if (!counts[at].failure) continue;
        if (!goesOnAfter(faultOfCase(sanitizedBuilds(instruments), cases[at], jobs[at].n)))
          return false;
        if (!crashed(counts[at])) continue;
        countChecked(instruments, Side::Base);
        if (!crashed(checked_.base->count(jobs, 1)[at])) sanitized = loneCrashOf(cases[at]);
      }
    } catch (const InputError& failure) {
      sanitized = Answer::open(failure.what());
      if (lacked_.empty()) lacked_ = failure.what();
    }
    if (budget_.expired()) return false;
    verdict_.answer({kCorrectness, kSanitized}, sanitized);
    return true;
  }

  void explainTheFault(const Instruments& instruments) try {
    explain(*result_.fault, sanitizedBuild(instruments, builder_, Side::Patched, ubsanOptions()),
            instruments);
  } catch (const InputError&) {
    return; // The fault stands without its stack.
  }

  void judgeWhatIsNew(const Instruments& instruments, const CaseCosts& costs,
                      std::vector<PlacedChange>& changes) {
    const auto record = [&](const Question& question, Judged found) {
      verdict_.answer(question, found.answer);
      if (!found.change) return;
      found.change->question = question;
      changes.push_back(std::move(*found.change));
    };
    for (const NamedCase& subject : costs.onlyPatched)
      record({subject.name, kOfInstructions}, judgeAlone(subject, instruments, budget_));
    for (NewFunction& function : result_.newFunctions) {
      budget_.progress("counting table." + function.name);
      record({"table." + function.name, kOfGrowth},
             judgeAlone(function, repertoireOf(instruments, budget_), instruments, budget_));
    }
  }

  std::optional<Fault> faultAmong(std::span<const BredCase> crashes,
                                  const Instruments& instruments) const try {
    for (const auto& [subject, n] : crashes)
      if (auto fault = faultOfCase(sanitizedBuilds(instruments), subject, n)) return fault;
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt; // Without sanitizers they stay open.
  }

  bool measure(const Instruments& instruments) {
    const CaseCosts& costs =
        result_.costs.emplace(costsOfCases(instruments, plan_.cases, budget_, verdict_));
    std::vector<PlacedChange> changes = costs.changes;
    bool goesOn = goesOnAfter(costs.fault);
    if (goesOn && instruments.blocks.base != nullptr) {
      judgeWhatIsNew(instruments, costs, changes);
      PatchCoverage& coverage = result_.coverage.emplace(coverageOf(patch_, instruments.blocks));
      const SteeredHunt& hunt = result_.hunt.emplace(huntBySteering(
          instruments, coverage, changes,
          searching(budget_.evaluations ? INFINITY : kBreedingSeconds, kBreedingShare), budget_));
      coverage.update(instruments.blocks);
      changes.insert(changes.end(), hunt.findings.begin(), hunt.findings.end());
      goesOn = goesOnAfter(hunt.fault ? hunt.fault : faultAmong(hunt.crashes, instruments));
      if (goesOn) verdict_.answer({kHunt}, answerOn(hunt));
    }
    result_.acceptance.judge(changes, verdict_);
    // Time varies, so it is kept out of a report that the counts have decided.
    if (goesOn && verdict_.outcome() != Outcome::Failed) {
      std::vector<PlacedChange> timed = changesOfTime(instruments, costs, budget_, verdict_);
      result_.acceptance.judge(timed, verdict_);
      std::ranges::move(timed, std::back_inserter(changes));
    }
    std::ranges::copy_if(changes, std::back_inserter(result_.found),
                         [](const PlacedChange& change) { return change.subject.file.empty(); });
    result_.changes = groupedByCause(std::move(changes));
    if (goesOn) addSeconds(result_.changes, instruments, budget_);
    return goesOn;
  }

  /// Last, since they may change the copies.
  bool runTheOwnTests(const Instruments& instruments) {
    if (!plan_.settings.test) return true;
    for (const Flavour flavour : {Flavour::Counted, Flavour::Sanitized}) {
      const auto& counter = flavour == Flavour::Counted ? blocks_.patched : checked_.patched;
      if (!counter) continue;
      TestRun run = runOwnTests({*plan_.settings.test, flavour, ubsanOptions()}, *counter, builder_,
                                instruments, budget_);
      verdict_.answer({kOwnTests, flavour == Flavour::Counted ? "" : kSanitized}, run.answer);
      result_.fault = std::move(run.fault);
      if (result_.fault) return false;
      byOwnTests_[flavour] = std::move(run.blocks);
    }
    return !budget_.expired();
  }

  void holdThePartsToWhatRan(const Instruments& instruments) {
    if (auto& coverage = result_.coverage) {
      coverage->markTested(result_.correctness->tested);
      coverage->markTested(byOwnTests_[Flavour::Counted]);
      parts_.holdToCosts(*coverage);
      // A patch to a type, a table of constants or a flag has no line that runs.
      if (coverage->lines.empty() && coverage->functionsRun == 0 && result_.changes.empty())
        verdict_.answer(
            {"the new machine code"},
            Answer::open("it is in no function that was seen to run; add a case that runs it"));
    }
    parts_.holdToTrials(result_.coverage.value_or(PatchCoverage()), *result_.correctness,
                        byOwnTests_[Flavour::Counted]);
    if (!checked_.patched || (!result_.sameMachineCode && !result_.coverage)) return;
    PatchCoverage checked;
    if (parts_.mayHaveAssertions()) {
      countChecked(instruments, Side::Base);
      checked = coverageOf(patch_, {&*checked_.base, &*checked_.patched});
      checked.markTested(byOwnTests_[Flavour::Sanitized]);
    }
    parts_.holdToAssertions(checked);
  }

  static Answer answerOn(const SteeredHunt& hunt) {
    if (!hunt.crashes.empty()) return loneCrashOf(hunt.crashes[0].subject);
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
  std::map<Flavour, std::set<std::uint32_t>> byOwnTests_; ///< The blocks that they ran.
  TemporaryFile suppressions_ = ubsanSuppressions();
  std::string lacked_;
};

} // namespace

Review reviewOf(const Patch& patch, const ReviewPlan& plan, const Budget& budget) {
  Review result{.acceptance = Acceptance(plan.settings.accept),
                .tolerance = plan.settings.tolerance.value()};
  result.verdict.ask({kBuilds});
  Reviewer reviewer(patch, plan, budget, result);
  try {
    reviewer.run();
    if (!result.fault && !budget.expired()) result.acceptance.excuse(result.verdict);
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
