#include "adversary/real/review/review.hpp"

#include "adversary/real/count/callgrind.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {
namespace {

/// With the builds and the counting, these keep a review of Lua to about a minute on two cores.
constexpr double kUsualVerifyingSeconds = 5;
constexpr double kUsualBreedingSeconds = 8;
/// Of what is left of --time when each starts. There are two runs of `verify`.
constexpr double kVerifyingShare = 0.12;
constexpr double kBreedingShare = 0.7;

class Reviewer {
public:
  Reviewer(const Patch& patch, const ReviewPlan& plan, const Budget& budget)
      : patch_(patch), plan_(plan), budget_(budget), builder_(plan.wishes, budget),
        limits_{plan.limits.seconds, plan.limits.memoryBytes, budget} {
    result_.tolerance = plan.tolerance;
  }

  Review run() && {
    const auto built = forBoth([&](Side side) {
      budget_.progress("building " + patch_.tree(side).label);
      return builder_.build(patch_.tree(side), Flavour::Plain);
    });
    result_.baseWasKept = built.base.wasKept;
    const Interpreter base(Launch{{built.base.binary}}, limits_);
    result_.interpreter = base.version();
    const std::vector<NamedCase> cases = plan_.cases(base);
    result_.sameMachineCode = built.base.machineCode() == built.patched.machineCode();
    if (result_.sameMachineCode) return std::move(result_);
    std::optional<Interpreter> patched;
    try {
      patched.emplace(Launch{{built.patched.binary}}, limits_);
    } catch (const NotLua& failure) {
      if (budget_.expired()) throw;
      result_.fault = faultOfStarting(failure);
      return std::move(result_);
    }
    Instruments instruments{
        .patch = patch_, .plain = {base, *patched}, .tolerance = plan_.tolerance};
    addBlockCounters(instruments);
    addOtherCounters(instruments, built);
    measure(instruments, cases);
    return std::move(result_);
  }

private:
  void addBlockCounters(Instruments& instruments) {
    budget_.progress("building both sides with counters");
    const std::string lacked = "which lines ran, large sizes and the hunt, since ";
    try {
      parallelFor(kSides.size(), budget_.jobs, [&](std::size_t at) {
        const Side side = kSides.at(at);
        blocks_[side].emplace(builder_.build(patch_.tree(side), Flavour::Counted), limits_);
      });
      instruments.blocks =
          forBoth([&](Side side) -> const BlockCounter* { return &*blocks_[side]; });
    } catch (const BuildFailure& failure) {
      result_.lacked.push_back(lacked + "the build with counters failed: " + failure.firstWords());
    } catch (const InputError& failure) {
      result_.lacked.push_back(lacked + failure.what());
    }
  }

  void addOtherCounters(Instruments& instruments, const Both<Built>& built) {
    const auto weighing = weighingFor(instruments.plain.base, instruments.plain.patched);
    for (const Side side : kSides) {
      callgrind_[side].emplace(instruments.plain[side], built[side].root);
      if (weighing)
        instruments.bytes[side] = &bytes_[side].emplace(instruments.plain[side], *weighing);
    }
    if (!weighing) result_.lacked.emplace_back("memory, since its collector cannot be asked");
    if (const auto why = callgrind_.base->whyUnusable())
      result_.lacked.push_back("instructions in the C library and in assembly, since " + *why);
    else
      instruments.callgrind = {&*callgrind_.base, &*callgrind_.patched};
  }

  /// Counted in place of timed if `counts`.
  Budget searching(bool counts, double usualSeconds, double share) const {
    if (std::isfinite(budget_.seconds)) return budget_.part(share);
    return counts ? budget_.part(1) : budget_.lasting(usualSeconds);
  }

  void measure(const Instruments& instruments, const std::vector<NamedCase>& cases) {
    const auto goesOn = [&](const std::optional<Fault>& fault) {
      result_.fault = fault;
      result_.outOfTime = budget_.expired();
      return !fault && !result_.outOfTime;
    };
    const Budget verifying =
        searching(plan_.trials.has_value(), kUsualVerifyingSeconds, kVerifyingShare);
    const TrialPlan trials{.most = plan_.trials.value_or(UINT64_MAX),
                           .reachEverything = !plan_.trials && !std::isfinite(budget_.seconds)};
    if (!goesOn(result_.correctness.emplace(correctnessOf(instruments, builder_, trials, verifying))
                    .fault))
      return;
    const CaseCosts& costs = result_.costs.emplace(costsOfCases(instruments, cases, budget_));
    std::vector<CostChange> changes = costs.changes;
    if (goesOn(costs.fault) && instruments.blocks.base != nullptr) {
      PatchCoverage& coverage = result_.coverage.emplace(coverageOf(patch_, instruments.blocks));
      const SteeredHunt& hunt = result_.hunt.emplace(huntBySteering(
          instruments, coverage, changes,
          searching(budget_.evaluations.has_value(), kUsualBreedingSeconds, kBreedingShare),
          budget_));
      coverage.update(instruments.blocks);
      changes.insert(changes.end(), hunt.findings.begin(), hunt.findings.end());
      goesOn(hunt.fault);
    }
    result_.changes = groupedByCause(std::move(changes));
  }

  const Patch& patch_;
  const ReviewPlan& plan_;
  const Budget& budget_;
  Builder builder_;
  ChildLimits limits_;
  Both<std::optional<BlockCounter>> blocks_;
  Both<std::optional<Callgrind>> callgrind_;
  Both<std::optional<ByteCounter>> bytes_;
  Review result_;
};

} // namespace

std::optional<std::string> Review::whyIncomplete() const {
  if (sameMachineCode) return std::nullopt;
  if (outOfTime) return "--time ran out";
  if (!coverage) return "it is not known whether the change ran";
  if (!coverage->anyRan() && !coverage->lines.empty()) return "none of the changed lines ran";
  if (!coverage->anyRan() && changes.empty())
    return "the machine code differs, but in no function that was seen to run";
  if (correctness->whyUnknown) return "it is not known whether it is correct";
  if (costs->compared == 0) return "no case could be compared";
  if (hunt->programs == 0) return "the hunt could compare no program";
  if (hunt->unexamined > 0) return "--time ran out with slower programs still to be examined";
  return std::nullopt;
}

ReviewVerdict Review::verdict() const {
  const auto any = [&](bool (Ratio::*test)(double) const) {
    return std::ranges::any_of(
        changes, [&](const CostChange& change) { return (change.amount.ratio.*test)(tolerance); });
  };
  if (fault) return ReviewVerdict::Broken;
  if (any(&Ratio::isWorse)) return ReviewVerdict::Worse;
  if (whyIncomplete()) return ReviewVerdict::Incomplete;
  return any(&Ratio::isBetter) ? ReviewVerdict::Better : ReviewVerdict::Same;
}

Review reviewOf(const Patch& patch, const ReviewPlan& plan, const Budget& budget) {
  return Reviewer(patch, plan, budget).run();
}

} // namespace luaadv
