#include "adversary/model/hunt/shortlist.hpp"

#include "adversary/model/hunt/tuning.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>

namespace luaadv::model {
namespace {

/// A program that mixes in another cause is often shorter, but shows its own less clearly.
std::tuple<Growth, bool, double> rankOf(const Suspect& suspect) {
  const Judgement& judgement = suspect.judgement;
  if (!judgement.growth.aboveLinear()) return {judgement.growth, false, judgement.perOperation};
  return {judgement.growth, judgement.oneCause, -static_cast<double>(clutter(suspect.program))};
}

/// Runs the program's text at sizes that neither the search nor the polishing has seen.
std::optional<Finding> confirm(const Suspect& suspect, const Judge& judge, const Budget& budget) {
  const Game& game = judge.game();
  const Case parsed = parseCase(programText(suspect.program));
  const auto sample = [&](std::int64_t n, std::uint64_t effort) {
    try {
      return caseSampler(parsed, game.rules, budget)(n, effort);
    } catch (const InputError&) { // Past the limits of a case, which is no fault of the user's.
      return Sample{.finished = false};
    }
  };
  CountLadder ladder = climbCounts(sample, game.cost, judge.finalLadder(suspect.program));
  const Judgement judgement = judge.judgementOf(ladder);
  if (judgement.growth != suspect.judgement.growth ||
      (judgement.growth.aboveLinear() && judgement.cause != suspect.judgement.cause))
    return std::nullopt;
  const Sample top = ladder.rungs.back();
  std::vector<std::uint64_t> rehashOps;
  runCase(parsed, game.rules, {.n = ladder.rungs[0].n, .onRehash = [&](const Table& table) {
                                 rehashOps.push_back(table.costs().ops);
                               }});
  return Finding{suspect.program,
                 judgement.growth,
                 judgement.cause,
                 std::move(ladder),
                 benignCosts(game.rules, top.costs.ops),
                 explain(judgement.cause, top, top.n),
                 std::move(rehashOps),
                 suspect.finder};
}

/// The first of one cause's suspects that survives its replay, polished if that survives too.
std::optional<Finding> firstToSurvive(const std::vector<Suspect>& suspects, const Judge& judge,
                                      const Budget& polishing, const Budget& replaying) {
  for (const Suspect& suspect : suspects) {
    const std::vector<Suspect> stages =
        polish(suspect, judge.with(judge.repertoire().accommodating(suspect.program)), polishing);
    if (auto finding = confirm(stages.back(), judge, replaying)) return finding;
    if (stages.size() > 1)
      if (auto finding = confirm(stages.front(), judge, replaying)) return finding;
  }
  return std::nullopt;
}

} // namespace

void Shortlist::consider(Suspect suspect) {
  const Judgement& judgement = suspect.judgement;
  if (judgement.growth.isUnclear()) return;
  auto& list =
      lists_[judgement.growth.aboveLinear() ? std::optional(judgement.cause) : std::nullopt];
  list.insert(std::ranges::upper_bound(list, rankOf(suspect), std::greater{}, rankOf),
              std::move(suspect));
  if (list.size() > kSuspectsKept) list.pop_back();
}

bool Shortlist::wants(const Program& program, const Fitness& fitness) const {
  const auto list = lists_.find(fitness.cause);
  if (list == lists_.end()) return true;
  const Suspect& best = list->second.front();
  if (best.judgement.growth < Growth::power(2)) return true;
  if (fitness.oneCause != best.judgement.oneCause) return fitness.oneCause;
  return clutter(program) < clutter(best.program);
}

bool Shortlist::settles(Cause cause) const {
  const auto list = lists_.find(cause);
  return list != lists_.end() && list->second.front().judgement.growth >= Growth::power(2) &&
         list->second.front().judgement.oneCause;
}

void Shortlist::addAsReserve(Suspect suspect) {
  const Cause cause = suspect.judgement.cause;
  if (settles(cause))
    lists_[cause].push_back(std::move(suspect));
  else
    consider(std::move(suspect));
}

Growth Shortlist::worstGrowth() const {
  Growth worst;
  for (const auto& [cause, list] : lists_) worst = std::max(worst, list.front().judgement.growth);
  return worst;
}

std::vector<Finding> Shortlist::finish(const Judge& judge, const Budget& budget) const {
  const Budget replaying = budget.withGrace();
  std::vector<const std::vector<Suspect>*> lists;
  for (const auto& [cause, list] : lists_)
    if (cause) lists.push_back(&list);
  std::ranges::stable_sort(lists, std::greater{},
                           [](const auto* list) { return list->front().judgement.growth; });

  std::vector<Finding> findings;
  for (auto& finding : parallelMap(lists.size(), budget.jobs, [&](std::size_t at) {
         const std::size_t waves = (lists.size() - at + budget.jobs - 1) / budget.jobs;
         return firstToSurvive(*lists[at], judge,
                               budget.part(kPolishingShare / static_cast<double>(waves)),
                               replaying);
       }))
    if (finding) findings.push_back(std::move(*finding));
  if (const auto linear = lists_.find(std::nullopt); findings.empty() && linear != lists_.end())
    if (auto finding =
            firstToSurvive(linear->second, judge, budget.part(kPolishingShare), replaying))
      findings.push_back(std::move(*finding));

  std::ranges::stable_sort(findings, std::greater{}, [&](const Finding& finding) {
    return std::pair{finding.growth,
                     finding.ladder.rungs[kFewestRungs - 1].costs.perOperation(judge.game().cost)};
  });
  return findings;
}

} // namespace luaadv::model
