#include "adversary/model/hunt/hunt.hpp"

#include "adversary/model/hunt/polish.hpp"
#include "adversary/model/hunt/tuning.hpp"
#include "adversary/programs/mutation.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "core/case/evaluator.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv {
namespace {

struct Elite {
  Program program;
  Glance glance;
};

/// One population, kept as the best program of each niche, so that a mechanism that pays less is
/// not crowded out by one that pays more, nor a short program by a long one.
class Population {
public:
  Population(const Judge& judge, std::int64_t zoom) : judge_(judge), zoom_(zoom) {}

  /// Each child depends on its number alone, so the threads do not affect the outcome.
  void breed(std::uint64_t firstChild, std::size_t count, const Budget& budget) {
    std::vector<const Program*> parents;
    parents.reserve(elites_.size());
    for (const auto& [niche, elite] : elites_) parents.push_back(&elite.program);
    const auto children = parallelMap(count, budget.jobs, [&](std::size_t index) {
      Random random(budget.seed, firstChild + index);
      const bool orphan = parents.empty() || random.chance(kOrphanChance);
      Program child = orphan ? mutated({}, judge_.repertoire(), random) : *random.pick(parents);
      child = mutated(std::move(child), judge_.repertoire(), random);
      const Glance glance = budget.expired() && index >= kChildrenAlwaysJudged
                                ? Glance{}
                                : judge_.glance(child, zoom_);
      return Elite{std::move(child), glance};
    });
    for (const Elite& child : children) {
      if (child.glance.perOperation == 0) continue;
      const std::size_t size = std::min(actionCount(child.program), kLongestNiche);
      const Niche niche{child.glance.mechanism, size, child.glance.oneCause};
      Elite& rising = elites_.try_emplace(niche, child).first->second;
      if (child.glance.rise >= rising.glance.rise) rising = child;
      Elite& costly = elites_.try_emplace({std::nullopt, size, false}, child).first->second;
      if (child.glance.perOperation >= costly.glance.perOperation) costly = child;
    }
  }

  /// The programs that deserve a ladder, shortest first within each mechanism.
  std::vector<Elite> leads() const {
    std::vector<Elite> leads;
    for (const auto& [niche, elite] : elites_)
      if (!niche.mechanism || elite.glance.rise > kFaintRise * elite.glance.perOperation)
        leads.push_back(elite);
    return leads;
  }

private:
  struct Niche {
    std::optional<Mechanism> mechanism; ///< None for the costliest, whether or not its cost rises.
    std::size_t assignments = 0;
    bool oneCause = false;
    friend auto operator<=>(const Niche&, const Niche&) = default;
  };

  const Judge& judge_;
  std::int64_t zoom_;
  std::map<Niche, Elite> elites_;
};

/// The best suspects for each mechanism; the linear ones share the empty key.
class Shortlist {
public:
  void consider(Suspect suspect) {
    const Verdict& verdict = suspect.verdict;
    if (verdict.growth.shape == Growth::Shape::Unclear) return;
    auto& list =
        lists_[verdict.growth.aboveLinear() ? std::optional(verdict.mechanism) : std::nullopt];
    list.insert(std::ranges::upper_bound(list, rankOf(suspect), std::greater{}, rankOf),
                std::move(suspect));
    if (list.size() > kSuspectsKept) list.pop_back();
  }

  /// Whether a lead could still improve on the list.
  bool wants(const Program& program, const Glance& glance) const {
    const auto list = lists_.find(glance.mechanism);
    if (list == lists_.end()) return true;
    const Suspect& best = list->second.front();
    if (best.verdict.growth < Growth::power(2)) return true;
    if (glance.oneCause != best.verdict.oneCause) return glance.oneCause;
    return clutter(program) < clutter(best.program);
  }

  const auto& lists() const { return lists_; }

private:
  /// A program that mixes in another mechanism is often shorter, but shows its own less clearly.
  static std::tuple<Growth, bool, double> rankOf(const Suspect& suspect) {
    const Verdict& verdict = suspect.verdict;
    if (!verdict.growth.aboveLinear()) return {verdict.growth, false, verdict.perOperation};
    return {verdict.growth, verdict.oneCause, -static_cast<double>(clutter(suspect.program))};
  }

  std::map<std::optional<Mechanism>, std::vector<Suspect>> lists_;
};

/// Gives the population's leads a ladder each, and lists those that hold on it.
void promote(const Population& population, const Judge& judge, const Budget& budget,
             Shortlist& shortlist) {
  std::vector<Elite> leads = population.leads();
  // Short programs first: they are cheap to judge, and often make the long ones unnecessary.
  std::ranges::stable_sort(leads, {}, [](const Elite& lead) { return clutter(lead.program); });
  for (std::size_t first = 0;
       first < leads.size() && (first == 0 || secondsSince(budget.start) < budget.seconds);
       first += kLeadsPerWave) {
    const auto verdicts = parallelMap(
        std::min(kLeadsPerWave, leads.size() - first), budget.jobs, [&](std::size_t at) {
          const auto& [program, glance] = leads[first + at];
          return shortlist.wants(program, glance) ? judge.verdict(program) : Verdict{};
        });
    for (std::size_t at = 0; at < verdicts.size(); ++at)
      shortlist.consider({leads[first + at].program, verdicts[at]});
  }
}

/// Runs the program's text at sizes that neither the search nor the polishing has seen.
std::optional<Finding> confirm(const Suspect& suspect, const Judge& judge, const Budget& budget) {
  const Game& game = judge.game();
  const Case parsed = parseCase(programText(suspect.program));
  Ladder ladder =
      climb(caseSampler(parsed, game.rules, budget), judge.finalLadder(suspect.program));
  const Verdict verdict = judge.verdictOf(ladder);
  if (verdict.growth != suspect.verdict.growth ||
      (verdict.growth.aboveLinear() && verdict.mechanism != suspect.verdict.mechanism))
    return std::nullopt;
  const Sample top = ladder.rungs.back();
  std::vector<std::uint64_t> rehashOps;
  runCase(parsed, game.rules, {.n = ladder.rungs[0].n, .onRehash = [&](const Table& table) {
                                 rehashOps.push_back(table.costs().ops);
                               }});
  return Finding{suspect.program,
                 verdict.growth,
                 verdict.mechanism,
                 std::move(ladder),
                 benignCosts(game.rules, top.costs.ops),
                 explain(verdict.mechanism, top.profile, top.costs, top.n),
                 std::move(rehashOps)};
}

/// The first of one mechanism's suspects that survives its replay, polished if that survives too.
std::optional<Finding> finish(const std::vector<Suspect>& suspects, const Judge& judge,
                              const Budget& polishing, const Budget& replaying) {
  for (const Suspect& suspect : suspects) {
    const std::vector<Suspect> stages = polish(suspect, judge, polishing);
    if (auto finding = confirm(stages.back(), judge, replaying)) return finding;
    if (stages.size() > 1)
      if (auto finding = confirm(stages.front(), judge, replaying)) return finding;
  }
  return std::nullopt;
}

/// One finding for each mechanism above linear, worst first, or failing that the costliest linear.
std::vector<Finding> finishAll(const Shortlist& shortlist, const Judge& judge,
                               const Budget& budget) {
  Budget replaying =
      budget.lasting(std::max(0.0, budget.seconds - secondsSince(budget.start)) + kGraceSeconds);
  replaying.interrupt = nullptr;
  std::vector<const std::vector<Suspect>*> lists;
  for (const auto& [mechanism, list] : shortlist.lists())
    if (mechanism) lists.push_back(&list);
  std::ranges::stable_sort(lists, std::greater{},
                           [](const auto* list) { return list->front().verdict.growth; });

  std::vector<Finding> findings;
  for (auto& finding : parallelMap(lists.size(), budget.jobs, [&](std::size_t at) {
         const std::size_t waves = (lists.size() - at + budget.jobs - 1) / budget.jobs;
         return finish(*lists[at], judge, budget.part(kPolishingShare / static_cast<double>(waves)),
                       replaying);
       }))
    if (finding) findings.push_back(std::move(*finding));
  if (const auto linear = shortlist.lists().find(std::nullopt);
      findings.empty() && linear != shortlist.lists().end())
    if (auto finding = finish(linear->second, judge, budget.part(kLinearPolishingShare), replaying))
      findings.push_back(std::move(*finding));

  std::ranges::stable_sort(findings, std::greater{}, [&](const Finding& finding) {
    return std::pair{finding.growth,
                     finding.ladder.rungs[kRankingRung].costs.perOperation(judge.game().cost)};
  });
  return findings;
}

struct EpochPlan {
  std::uint64_t generations = 0;
  std::int64_t zoom = 1;
};

/// No one knows how long a family takes to breed, so the epochs last 1, 2, 1, 4, 1, 2, 1, 8...
/// units, which gives each length about the same share of the time.
EpochPlan planOfEpoch(std::uint64_t epoch) {
  const std::uint64_t number = epoch + 1;
  const std::uint64_t stretch = std::uint64_t{1} << std::countr_zero(number);
  const bool zoomed = number % kEpochsPerZoom == 0;
  return {kGenerationsPerEpoch * std::min(stretch, kMostEpochStretch),
          zoomed ? kZooms[epoch / kEpochsPerZoom % kZooms.size()] : 1};
}

/// A funnel of ever dearer tests. Each epoch breeds a population from nothing, which gets out of
/// dead ends, and judges a child at a glance. Its leads climb a ladder of sizes, and the best of
/// each mechanism go on a shortlist that outlives the epoch. At the end those are polished, and
/// their text is replayed.
HuntResult huntWith(const Judge& judge, const Budget& budget) {
  const double share = std::max(kSearchShare, 1 - kPolishingSeconds / budget.seconds);
  const Budget searching = budget.part(share);
  Shortlist shortlist;
  HuntResult result;
  for (std::uint64_t epoch = 0; epoch == 0 || !searching.spent(result.evaluations); ++epoch) {
    const auto [generations, zoom] = planOfEpoch(epoch);
    Population population(judge, zoom);
    for (std::uint64_t generation = 0;
         generation == 0 || (generation < generations && !searching.spent(result.evaluations));
         ++generation) {
      const std::size_t count =
          std::min(kGeneration, budget.evaluations.value_or(UINT64_MAX) - result.evaluations);
      population.breed(result.evaluations, count, searching);
      result.evaluations += count;
      budget.progress(grouped(result.evaluations) + " programs tried");
    }
    promote(population, judge,
            budget.part(budget.interrupted() ? kHurriedPromotionShare : kPromotionShare),
            shortlist);
  }
  budget.progress("shrinking what was found");
  result.findings = finishAll(shortlist, judge, budget);
  return result;
}

} // namespace

HuntResult hunt(const Game& game, const Budget& budget) {
  const Judge judge(game);
  // Under a hash of the whole string, all strings are alike to the model.
  if (game.cost != Cost::Probes || game.rules.stringHash == StringHash::Whole ||
      game.space == Space::Permutation)
    return huntWith(judge, budget);
  Budget forStrings = budget.part(kStringsShare);
  if (budget.evaluations)
    forStrings.evaluations = std::min(*budget.evaluations, kStringsEvaluations);
  const HuntResult strings = huntWith(Judge(game, Repertoire::ofStrings(game.space)), forStrings);
  HuntResult result = huntWith(judge, budget);
  std::vector<Finding>& findings = result.findings;
  for (Finding finding : strings.findings) {
    if (finding.mechanism != Mechanism::Collisions || !finding.growth.aboveLinear()) continue;
    finding.explanation += " They are long strings that differ only in bytes that the hash skips.";
    std::erase_if(findings, [](const Finding& other) { return !other.growth.aboveLinear(); });
    findings.insert(
        std::ranges::find_if(findings,
                             [&](const Finding& other) { return other.growth < finding.growth; }),
        finding);
  }
  return result;
}

std::string comparisonText(const Finding& finding, Cost cost) {
  const Sample& top = finding.ladder.rungs.back();
  const double times = static_cast<double>(top.costs[cost]) /
                       static_cast<double>(std::max<std::uint64_t>(finding.benign[cost], 1));
  return "At n = " + grouped(static_cast<std::uint64_t>(top.n)) + ": " + grouped(top.costs[cost]) +
         " " + nameOf(kCostNames, cost) + " in " + grouped(top.costs.ops) + " operations, " +
         rounded(times) + " times the cost of plain inserts.";
}

std::string findingText(const Finding& finding, const Game& game) {
  return programText(finding.program, finding.explanation + "\nMeasured growth " +
                                          finding.growth.text() + " in " + describeGame(game) +
                                          ", for n a power of two.\n" +
                                          comparisonText(finding, game.cost));
}

} // namespace luaadv
