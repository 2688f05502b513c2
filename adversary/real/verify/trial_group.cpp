#include "adversary/real/verify/trial_group.hpp"

#include "adversary/real/verify/tuning.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

constexpr std::string_view kTrialReport = "trial";
constexpr std::string_view kRefusalsReport = "refused ";

bool isShortAppend(const Steps& steps) {
  return !steps.empty() && steps.size() <= verifying::kStepsOfAHotAppend &&
         std::holds_alternative<step::Plug>(steps.back());
}

std::uint64_t roundsOfTrial(const Offer& offer, const Steps& steps, const TrialScript& script,
                            std::uint64_t number) {
  const auto fitting = [&](std::uint64_t work, std::uint64_t most) {
    return std::clamp<std::uint64_t>(script.roundsWithin(work), 1, most);
  };
  if (offer.hasCompiler && (number % verifying::kHotTrialEvery == 0 || isShortAppend(steps)))
    return fitting(verifying::kWorkOfAHotTrial, verifying::kHotRounds);
  return script.varies ? fitting(verifying::kWorkOfATrial, verifying::kMostRoundsOfATrial) : 1;
}

} // namespace

TrialGroup::TrialGroup(const Offer& offer, std::vector<Trial> trials, std::uint64_t first,
                       const Guide* guide) {
  for (Trial& trial : trials) {
    const std::uint64_t number = first + trials_.size();
    const TrialScript script = scriptOf(offer, trial.steps, Variation::Strings);
    const std::uint64_t rounds = roundsOfTrial(offer, trial.steps, script, number);
    script_ += "do local function trial()\n" + script.text(rounds) + "end\n" +
               progressStatement(std::string(kTrialReport)) +
               (guide != nullptr ? guide->watched("trial()") : "trial()") + " end\n";
    if (script.used.hasAny({Feature::CollectorSteps, Feature::Generations}))
      script_ += modeStatement(offer, step::Mode::Coarse) + "\n";
    work_ += rounds * script.work;
    trials_.push_back(std::move(trial.steps));

    ++coverage_.trials;
    if (script.whole) coverage_.add({.situations = trial.situations, .pairs = trial.pairs});
    if (trial.extent) coverage_.extents.insert(*trial.extent);
    for (const Feature feature : kFeatures)
      if (script.used.has(feature)) ++coverage_.trialsWith[feature];
  }
  if (offer.dialect.features.has(Feature::Refusals))
    script_ += moduleFunction("watchReportRefusals") + "()\n";
}

Coverage TrialGroup::coverage(const Ending& ending) const {
  Coverage coverage = coverage_;
  for (const std::string& report : ending.reports)
    if (report.starts_with(kRefusalsReport))
      coverage.refusals += std::strtoull(report.c_str() + kRefusalsReport.size(), nullptr, 10);
  return coverage;
}

std::vector<const Steps*> TrialGroup::suspects(const Ending& ending) const {
  const auto begun = static_cast<std::size_t>(std::ranges::count_if(
      ending.reports, [](const std::string& report) { return report.starts_with(kTrialReport); }));
  std::vector<const Steps*> suspects;
  for (std::size_t at = begun == 0 ? trials_.size() : std::min(begun, trials_.size()); at-- > 0;)
    suspects.push_back(&trials_[at]);
  return suspects;
}

} // namespace luaadv::real
