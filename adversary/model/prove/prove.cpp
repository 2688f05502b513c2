#include "adversary/model/prove/prove.hpp"

#include "adversary/support/parallel.hpp"

namespace luaadv::model {
namespace {

// Shares of the time that is left. Each stage mostly ends early, and leaves its time to the next.

/// If there is a linear bound, nothing else is needed.
constexpr double kLinearShare = 0.8;
/// Beside that, where there are two cores. Real keys for a cycle settle the growth.
constexpr double kCycleShare = 0.75;
/// Without a family there is no verdict, so the search for one goes before the bound of n log n.
constexpr double kBreedingShare = 0.9;

void seekRefutation(const Game& game, const Budget& budget, HuntAim aim, Proof& proof) {
  if (budget.expired()) return;
  const HuntResult result = hunt(game, budget, aim);
  if (!result.findings.empty() && result.findings[0].growth.aboveLinear())
    proof.refutation = result.findings[0];
  if (result.cycles && !result.cycles->proofs.empty())
    proof.cycle = proof.refutation && proof.refutation->cycle
                      ? *proof.refutation->cycle
                      : result.cycles->proofs.begin()->second;
}

} // namespace

void requireProvable(Cost cost) {
  if (cost != Cost::Nodes && cost != Cost::Work)
    throw InputError("prove takes --cost nodes or --cost work");
}

Proof prove(const Game& game, const Budget& budget) {
  requireProvable(game.cost);
  Proof proof;
  std::atomic<bool> isLinear = false;
  bool hasBred = false;
  const auto breed = [&] {
    if (!proof.refutation && !std::exchange(hasBred, true))
      seekRefutation(game, budget.part(kBreedingShare),
                     {Finders::Breeder, Growth{Growth::Order::NLogN}}, proof);
  };
  parallelFor(2, budget.jobs, [&](std::size_t side) {
    if (side == 0) {
      proof.upper = UpperBound(game, budget.part(kLinearShare));
      isLinear = proof.upper.linear.has_value();
    } else if (!isLinear && !whyNoCycles(game)) {
      seekRefutation(game, budget.part(kCycleShare), {Finders::Z3, Growth::power(2)}, proof);
      if (proof.cycle) breed(); // There is no linear bound to wait for.
    }
  });
  if (isLinear && (proof.cycle || proof.refutation))
    throw std::logic_error("a linear bound was proved, and a cycle that passes it");
  if (isLinear) return proof;
  breed();
  if (!proof.cycle && !proof.lower().isPower()) proof.upper.tryForNLogN(budget);
  return proof;
}

} // namespace luaadv::model
