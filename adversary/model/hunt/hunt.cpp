// Two finders fill one shortlist. Z3 is spared the causes that the breeder has settled, and the
// breeder starts from those of Z3's programs whose keys did not suit.

#include "adversary/model/hunt/hunt.hpp"

#include "adversary/model/hunt/epoch.hpp"
#include "adversary/model/hunt/tuning.hpp"

#include <algorithm>
#include <future>

namespace luaadv::model {
namespace {

class Hunt {
public:
  Hunt(const Game& game, const Repertoire& repertoire, const Budget& budget, HuntAim aim)
      : game_(game), budget_(budget), aim_(aim), judge_(game, repertoire, budget) {}

  HuntResult run() && {
    const bool breeds = aim_.finders != Finders::Z3;
    // A budget in evaluations promises the same outcome each time, so nothing may race.
    const bool sideBySide = breeds && budget_.jobs > 1 && !budget_.evaluations;
    const Budget searching =
        budget_.part(std::max(kSearchShare, 1 - kPolishingSeconds / budget_.seconds));
    if (aim_.finders != Finders::Breeder && !whyNoCycles(game_))
      z3_ = std::async(sideBySide ? std::launch::async : std::launch::deferred,
                       [this, share = budget_.part(sideBySide || !breeds ? kCyclesShare
                                                                         : kCyclesShareOfOneCore)] {
                         return huntCycles(game_, share, std::bind_front(&Hunt::isWanted, this));
                       });
    if (!sideBySide) awaitZ3();
    if (breeds) breed(searching);
    awaitZ3();

    if (result_.cycles)
      for (const Suspect& suspect : result_.cycles->suspects) shortlist_.addAsReserve(suspect);
    budget_.progress("shrinking what was found");
    result_.findings = shortlist_.finish(judge_, budget_);
    result_.leadsLeft = shortlist_.worstGrowth().aboveLinear() && budget_.withGrace().expired();
    for (Finding& finding : result_.findings)
      if (result_.cycles && finding.growth == Growth::power(2) &&
          result_.cycles->proofs.contains(finding.cause))
        finding.cycle = result_.cycles->proofs.at(finding.cause);
    return std::move(result_);
  }

private:
  /// Called from Z3's thread.
  bool isWanted(Cause cause, const CycleHunt& soFar) const {
    return !settled_[static_cast<std::size_t>(cause)] && !(aim_.enough && !soFar.suspects.empty());
  }

  void awaitZ3() {
    if (!z3_.valid()) return;
    result_.cycles = z3_.get();
    ancestors_ = result_.cycles->nearMisses;
  }

  void breed(Budget searching) {
    Epochs epochs(judge_, shortlist_);
    do {
      if (z3_.valid() && z3_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
        awaitZ3();
      // The first epoch starts from nothing in any case, since Z3's programs would crowd it.
      const bool first = epochs.evaluations() == 0;
      searching.jobs = budget_.jobs - (z3_.valid() ? 1 : 0);
      epochs.runOne(first ? std::vector<Program>{} : std::exchange(ancestors_, {}), searching,
                    budget_);
      for (const Cause cause : kCausesOfCycles)
        settled_[static_cast<std::size_t>(cause)] = shortlist_.settles(cause);
    } while (!searching.spent(epochs.evaluations()) &&
             !(aim_.enough && shortlist_.worstGrowth() >= *aim_.enough));
    result_.evaluations = epochs.evaluations();
  }

  const Game& game_;
  const Budget& budget_;
  HuntAim aim_;
  Judge judge_;
  Shortlist shortlist_;
  std::array<std::atomic<bool>, kModelledCauses> settled_{};
  std::vector<Program> ancestors_;
  HuntResult result_;
  std::future<CycleHunt> z3_; ///< Last, so that its thread ends before the rest.
};

} // namespace

HuntResult hunt(const Game& game, const Budget& budget, HuntAim aim) {
  const Repertoire plain = Repertoire::ofModel(game);
  // Under a hash of the whole string, all strings are alike to the model.
  if (game.cost != Cost::Probes || game.rules.stringHash == StringHash::Whole ||
      game.space == Space::Permutation)
    return Hunt(game, plain, budget, aim).run();
  Budget forStrings = budget.part(kStringsShare);
  if (budget.evaluations)
    forStrings.evaluations = std::min(*budget.evaluations, kStringsEvaluations);
  const HuntResult strings = Hunt(game, Repertoire::ofStrings(game.space), forStrings, aim).run();
  HuntResult result = Hunt(game, plain, budget, aim).run();
  std::vector<Finding>& findings = result.findings;
  for (Finding finding : strings.findings) {
    if (finding.cause != Cause::Collisions || !finding.growth.aboveLinear()) continue;
    finding.explanation += " They are long strings that differ only in bytes that the hash skips.";
    std::erase_if(findings, [](const Finding& other) { return !other.growth.aboveLinear(); });
    findings.insert(
        std::ranges::find_if(findings,
                             [&](const Finding& other) { return other.growth < finding.growth; }),
        finding);
  }
  return result;
}

} // namespace luaadv::model
