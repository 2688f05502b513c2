#include "adversary/real/hunt/breeder.hpp"

#include "adversary/programs/mutation.hpp"
#include "adversary/real/hunt/tuning.hpp"

#include <algorithm>
#include <numeric>

namespace luaadv::real {
namespace {

using Trait = Breeder::Trait;

/// How far from 0 an action's numbers go, and on which side.
enum class Range : std::uint8_t { Near, FarAbove, FarBelow };
constexpr std::size_t kRanges = 3;

/// The traits are numbered: the verbs, then each style in each range, then the lineages.
constexpr std::size_t kFirstKeyTrait = kVerbs.size();
constexpr std::size_t kFirstLineageTrait = kFirstKeyTrait + kRanges * kKeyStyles.size();

Range rangeOf(const Action& action) {
  const std::int64_t last = lastKeyOf(action);
  if (std::abs(last) <= 2 * kFarthestOffsetPerN * kOrderingSize) return Range::Near;
  return last > 0 ? Range::FarAbove : Range::FarBelow;
}

void addTraits(std::vector<Trait>& traits, const Program& program) {
  for (const Loop& loop : program)
    for (const Action& action : loop.body) {
      traits.push_back(static_cast<Trait>(action.verb));
      traits.push_back(static_cast<Trait>(kFirstKeyTrait +
                                          kRanges * static_cast<std::size_t>(action.style) +
                                          static_cast<std::size_t>(rangeOf(action))));
    }
  std::ranges::sort(traits);
  traits.erase(std::unique(traits.begin(), traits.end()), traits.end());
}

std::uint64_t fingerprint(const Candidate& candidate) {
  std::uint64_t sum = 0;
  const auto add = [&](auto... numbers) {
    ((sum = scramble(sum + static_cast<std::uint64_t>(numbers) + 1)), ...);
  };
  add(candidate.reach, candidate.sizeFactor.numerator, candidate.sizeFactor.denominator);
  for (const Loop& loop : candidate.program) {
    add(loop.turns.perN, loop.turns.plus);
    for (const auto& [stride, offset, style, verb, padding] : loop.body)
      add(stride.perN, stride.plus, offset.perN, offset.plus, style, verb, padding.before,
          padding.after);
  }
  return sum;
}

/// Above 1 and below 2.
Fraction someSizeFactor(Random& random) {
  const std::int64_t denominator = random.pick(kSizeFactorDenominators);
  const std::int64_t numerator = random.between(denominator + 1, 2 * denominator - 1);
  const std::int64_t common = std::gcd(numerator, denominator);
  return {static_cast<std::uint32_t>(numerator / common),
          static_cast<std::uint32_t>(denominator / common)};
}

template <class Map>
auto& someEntry(Map& map, Random& random) {
  return std::next(map.begin(), random.between(0, std::ssize(map) - 1))->second;
}

} // namespace

Breeder::Breeder(Repertoire repertoire, std::uint64_t seed)
    : repertoire_(std::move(repertoire)), random_(seed) {}

Program Breeder::childOf(Program parent) {
  if (parent.empty()) {
    parent = mutated({}, repertoire_, random_);
    if (random_.chance(kStartFromListChance))
      parent.insert(parent.begin(), Loop{{1, 0}, {Action{}}});
  }
  return mutated(std::move(parent), repertoire_, random_);
}

Candidate Breeder::draw(std::vector<Trait>& traits) {
  traits.clear();
  Candidate child;
  if (!lineages_.empty() && !random_.chance(kFreshProgramChance)) {
    Lineage& lineage = someEntry(lineages_, random_);
    traits.push_back(lineage.trait);
    child = someEntry(lineage.byLength, random_);
  }
  child.program = childOf(std::move(child.program));
  if (random_.chance(kSizeFactorChance)) child.sizeFactor = someSizeFactor(random_);
  child.reach = kFirstStep * child.smallSize();
  while (child.reach < kFarthestScreening * child.smallSize() && random_.chance(kFartherChance))
    child.reach *= kFarther;
  addTraits(traits, child.program);
  return child;
}

/// In inverse proportion to the cost of the dearest trait, which would give every trait the same
/// time, and then as much again, since what is dear is mostly known already.
double Breeder::admission(std::span<const Trait> traits) {
  if (total_.seconds <= 0) return 1;
  const double average = total_.seconds / total_.programs;
  double dearest = average;
  for (const Trait trait : traits) {
    const Spending& spent = spending_[trait];
    dearest = std::max(dearest, (spent.seconds + kTraitPriorPrograms * average) /
                                    (spent.programs + kTraitPriorPrograms));
  }
  return std::max(average / dearest * average / dearest, kLeastAdmission);
}

Breeder::Brood Breeder::breed(std::size_t count, const Ancestry& ancestry) {
  const std::scoped_lock lock(mutex_);
  if (tried_.size() > kMostRemembered) tried_.clear();
  Brood brood;
  std::vector<Trait> traits;
  for (int draws = 0; brood.candidates.size() < count; ++draws) {
    Candidate child = ancestry ? ancestry(random_) : draw(traits);
    if (ancestry) child.program = childOf(std::move(child.program));
    if (operationsPerN(child.program) == 0) continue;
    if (draws < kMostDraws &&
        !(random_.chance(admission(traits)) && tried_.insert(fingerprint(child)).second))
      continue;
    brood.candidates.push_back(std::move(child));
    brood.traits.push_back(traits);
    draws = 0;
  }
  return brood;
}

void Breeder::learn(const Brood& brood, std::span<const Screening> screenings) {
  const std::scoped_lock lock(mutex_);
  for (std::size_t at = 0; at < screenings.size(); ++at) {
    if (screenings[at].kind == Screening::Kind::NotRun) continue;
    const auto charge = [&](Spending& spent) {
      spent.seconds += screenings[at].seconds;
      ++spent.programs;
    };
    charge(total_);
    for (const Trait trait : brood.traits[at]) charge(spending_[trait]);
  }
}

void Breeder::keep(const Signature& signature, const Candidate& candidate) {
  const std::scoped_lock lock(mutex_);
  const auto trait = static_cast<Trait>(kFirstLineageTrait + lineages_.size());
  Lineage& lineage = lineages_.try_emplace(signature, Lineage{trait}).first->second;
  lineage.byLength[std::min(actionCount(candidate.program), kLongestNiche)] = candidate;
}

} // namespace luaadv::real
