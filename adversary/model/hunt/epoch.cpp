#include "adversary/model/hunt/epoch.hpp"

#include "adversary/model/hunt/tuning.hpp"
#include "adversary/programs/mutation.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>

namespace luaadv::model {
namespace {

struct Elite {
  Program program;
  Fitness fitness;
};

/// One population, kept as the best program of each niche, so that a cause that pays less is
/// not crowded out by one that pays more, nor a short program by a long one.
class Population {
public:
  Population(const Judge& judge, std::int64_t zoom, std::span<const Program> ancestors)
      : judge_(judge), zoom_(zoom), ancestors_(ancestors) {}

  /// Each child depends on its number alone, so the threads do not affect the outcome.
  void breed(std::uint64_t firstChild, std::size_t count, const Budget& budget) {
    std::vector<const Program*> parents;
    parents.reserve(elites_.size() + ancestors_.size());
    for (const Program& ancestor : ancestors_) parents.push_back(&ancestor);
    for (const auto& [niche, elite] : elites_) parents.push_back(&elite.program);
    const auto children = parallelMap(count, budget.jobs, [&](std::size_t index) {
      Random random(budget.seed, firstChild + index);
      const bool orphan = parents.empty() || random.chance(kOrphanChance);
      Program child = orphan ? mutated({}, judge_.repertoire(), random) : *random.pick(parents);
      child = mutated(std::move(child), judge_.repertoire(), random);
      const Fitness fitness = budget.expired() ? Fitness{} : judge_.fitness(child, zoom_);
      return Elite{std::move(child), fitness};
    });
    for (const Elite& child : children) {
      if (child.fitness.perOperation == 0) continue;
      const std::size_t size = std::min(actionCount(child.program), kLongestNiche);
      const Niche niche{child.fitness.cause, size, child.fitness.oneCause};
      Elite& rising = elites_.try_emplace(niche, child).first->second;
      if (child.fitness.rise >= rising.fitness.rise) rising = child;
      Elite& costly = elites_.try_emplace({std::nullopt, size, false}, child).first->second;
      if (child.fitness.perOperation >= costly.fitness.perOperation) costly = child;
    }
  }

  /// The programs that deserve a ladder, shortest first within each cause.
  std::vector<Elite> leads() const {
    std::vector<Elite> leads;
    for (const auto& [niche, elite] : elites_)
      if (!niche.cause || elite.fitness.rise > kFaintRise * elite.fitness.perOperation)
        leads.push_back(elite);
    return leads;
  }

private:
  struct Niche {
    std::optional<Cause> cause; ///< None for the costliest, whether or not its cost rises.
    std::size_t assignments = 0;
    bool oneCause = false;
    friend auto operator<=>(const Niche&, const Niche&) = default;
  };

  const Judge& judge_;
  std::int64_t zoom_;
  std::span<const Program> ancestors_;
  std::map<Niche, Elite> elites_;
};

/// Gives the population's leads a ladder each, and lists those that hold on it.
void promote(const Population& population, const Judge& judge, const Budget& budget,
             Shortlist& shortlist) {
  std::vector<Elite> leads = population.leads();
  // Short programs first: they are cheap to judge, and often make the long ones unnecessary.
  std::ranges::stable_sort(leads, {}, [](const Elite& lead) { return clutter(lead.program); });
  for (std::size_t first = 0; first < leads.size() && (first == 0 || !budget.expired());
       first += kLeadsPerWave) {
    const auto judgements = parallelMap(
        std::min(kLeadsPerWave, leads.size() - first), budget.jobs, [&](std::size_t at) {
          const auto& [program, fitness] = leads[first + at];
          return shortlist.wants(program, fitness) ? judge.judgement(program) : Judgement{};
        });
    for (std::size_t at = 0; at < judgements.size(); ++at)
      shortlist.consider({leads[first + at].program, judgements[at]});
  }
}

struct EpochPlan {
  std::uint64_t generations = 0;
  std::int64_t zoom = 1;
};

/// No one knows how long a family takes to breed, so the epochs last 1, 2, 1, 4, 1, 2, 1, 8...
/// units, which gives each length about the same share of the time.
EpochPlan planOfEpoch(std::uint64_t epoch) {
  const std::uint64_t number = epoch + 1;
  const std::uint64_t length = std::uint64_t{1} << std::countr_zero(number);
  const bool zoomed = number % kEpochsPerZoom == 0;
  return {kGenerationsPerEpoch * std::min(length, kLongestEpoch),
          zoomed ? kZooms[epoch / kEpochsPerZoom % kZooms.size()] : 1};
}

} // namespace

void Epochs::runOne(std::span<const Program> ancestors, const Budget& searching,
                    const Budget& whole) {
  const auto [generations, zoom] = planOfEpoch(epoch_++);
  Repertoire repertoire = judge_.repertoire();
  for (const Program& ancestor : ancestors) repertoire = repertoire.accommodating(ancestor);
  if (epoch_ %
          (shortlist_.worstGrowth().aboveLinear() ? kEpochsPerLevels : kEpochsPerLevelsAtFirst) ==
      0)
    repertoire.levelChance = kEvenOdds;
  const Judge judge = judge_.with(repertoire);

  Population population(judge, zoom, ancestors);
  for (std::uint64_t generation = 0;
       generation == 0 || (generation < generations && !searching.spent(evaluations_));
       ++generation) {
    const std::size_t count =
        std::min(kGeneration, searching.evaluations.value_or(UINT64_MAX) - evaluations_);
    population.breed(evaluations_, count, searching);
    evaluations_ += count;
    whole.progress(grouped(evaluations_) + " programs tried");
  }
  promote(population, judge, whole.part(kPromotionShare), shortlist_);
}

} // namespace luaadv::model
