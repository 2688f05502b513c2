#include "adversary/commands/review/report.hpp"
#include "adversary/present/verdicts.hpp"
#include "core/names.hpp"

namespace luaadv::commands {
namespace {

Json placeJson(const CostPlace& place) {
  const bool hasLine = !place.where.file.empty();
  return Json::Object{{"file", hasLine ? Json(place.where.file) : Json()},
                      {"line", hasLine ? Json(place.where.line) : Json()},
                      {"function", place.function},
                      {"share", place.share},
                      {"in_diff", place.touched},
                      {"in_base", place.side == Side::Base}};
}

Json changeJson(const PlacedChange& change, const ReviewOutcome& outcome) {
  const auto saved = outcome.findings.find(change.subject.name);
  return Json::Object{{"case", change.subject.name},
                      {"file", saved != outcome.findings.end()
                                   ? Json(saved->second.file)
                                   : Json(change.subject.file.string())},
                      {"measure", nameOf(kMeasureNames, change.measure)},
                      {"ratio", change.ratio.value},
                      {"noise", change.ratio.noise},
                      {"n", change.n},
                      {"amount", change.amount.patched},
                      {"baseline_amount", change.amount.base},
                      {"cut_short", change.cutShort},
                      {"library_estimated", change.withoutLibrary},
                      {"growth", change.growth.patched.text()},
                      {"baseline_growth", change.growth.base.text()},
                      {"seconds", change.seconds ? Json(change.seconds->patched) : Json()},
                      {"baseline_seconds", change.seconds ? Json(change.seconds->base) : Json()},
                      {"accepted", change.isAccepted},
                      {"places", jsonArray(change.places, placeJson)},
                      {"same_cause", jsonArray(change.alike, [](const auto& one) {
                         return Json::Object{{"case", one.first}, {"ratio", one.second.value}};
                       })}};
}

Json coverageJson(const PatchCoverage& coverage) {
  Json::Array notRun;
  for (const ChangedLine& line : coverage.lines)
    if (!line.ran())
      notRun.emplace_back(Json::Object{{"file", line.where.file},
                                       {"line", line.where.line},
                                       {"in_base", line.side == Side::Base}});
  return Json::Object{{"changed", coverage.lines.size()},
                      {"run", coverage.linesRun()},
                      {"tested", coverage.linesTested()},
                      {"not_run", std::move(notRun)},
                      {"functions_changed", coverage.functions.size()},
                      {"functions_run", coverage.functionsRun}};
}

Json steeredHuntJson(const SteeredHunt& hunt) {
  return Json::Object{{"programs", hunt.programs},
                      {"seconds", hunt.breedingSeconds},
                      {"findings", hunt.findings.size()},
                      {"moved", hunt.moved},
                      {"unexamined", hunt.unexamined},
                      {"statements", jsonArray(hunt.tried.statements(), std::identity())},
                      {"keys", jsonArray(hunt.tried.keys(), std::identity())}};
}

Json faultsOfTheBaseJson(const ReviewOutcome& outcome) {
  Json::Array faults;
  const auto& correctness = outcome.review.correctness;
  for (std::size_t at = 0; correctness && at < outcome.faultsOfTheBase.size(); ++at)
    faults.emplace_back(Json::Object{{"fault", correctness->faultsOfTheBase[at].what},
                                     {"counterexample", outcome.faultsOfTheBase[at].file}});
  return faults;
}

Json acceptedJson(const Acceptance& acceptance) {
  Json::Array accepted;
  for (const PlacedChange& change : acceptance.changes())
    accepted.emplace_back(Json::Object{{"case", change.subject.name},
                                       {"function", change.cause()},
                                       {"measure", nameOf(kMeasureNames, change.measure)},
                                       {"ratio", change.ratio.value},
                                       {"limit", change.trade->limit},
                                       {"reason", change.trade->reason}});
  for (const auto& [open, reason] : acceptance.questions())
    accepted.emplace_back(Json::Object{
        {"question", open.question.text()}, {"why", open.answer.why}, {"reason", reason}});
  return accepted;
}

Json steeringJson(const Correctness& correctness) {
  const SteeringTally tally = correctness.steering.value_or(SteeringTally());
  return Json::Object{{"trials", correctness.steeredTrials},
                      {"kept", tally.kept},
                      {"varied", tally.varied},
                      {"lines_run", tally.linesRun},
                      {"lines", tally.lines}};
}

} // namespace

Json reviewJson(const ReviewOutcome& outcome) {
  const Review& review = outcome.review;
  const auto& correctness = review.correctness;
  std::vector<std::string> gaps = gapsOf(review);
  std::ranges::copy(openByReason(review.verdict, SIZE_MAX), std::back_inserter(gaps));
  return Json::Object{
      {"verdict", verdictName(review)},
      {"base", outcome.patch.tree(Side::Base).label},
      {"patched", outcome.patch.tree(Side::Patched).label},
      {"interpreter", review.interpreter.empty() ? Json() : Json(review.interpreter)},
      {"build_errors", review.buildFailure ? Json(review.buildFailure->words) : Json()},
      {"base_was_kept", review.baseWasKept},
      {"same_machine_code", review.sameMachineCode},
      {"counterexample", outcome.counterexample ? Json(outcome.counterexample->file) : Json()},
      {"fault", review.fault ? Json(review.fault->what) : Json()},
      {"stack", jsonArray(review.fault.value_or(Fault()).stack, std::identity())},
      {"trials", correctness ? correctness->trials : 0},
      {"sanitized", correctness && correctness->sanitizing != Sanitizing::None},
      {"faults_of_the_base", faultsOfTheBaseJson(outcome)},
      {"steering", correctness && correctness->steering ? steeringJson(*correctness) : Json()},
      {"cases", review.costs ? review.costs->compared : 0},
      {"changes",
       jsonArray(review.changes,
                 [&](const PlacedChange& change) { return changeJson(change, outcome); })},
      {"new_functions", jsonArray(review.newFunctions,
                                  [](const NewFunction& function) {
                                    return Json::Object{{"name", "table." + function.name},
                                                        {"growth", function.growth.text()}};
                                  })},
      {"accepted", acceptedJson(review.acceptance)},
      {"to_accept", jsonArray(review.acceptance.wanted(), std::mem_fn(&Trade::json))},
      {"edits_settings", editsTheSettings(outcome.patch)},
      {"coverage", review.coverage || review.sameMachineCode
                       ? coverageJson(review.coverage.value_or(PatchCoverage()))
                       : Json()},
      {"hunt", review.hunt ? steeredHuntJson(*review.hunt) : Json()},
      {"not_looked_at", jsonArray(gaps, std::identity())}};
}

} // namespace luaadv::commands
