#include "adversary/model/paper/claims.hpp"

#include "adversary/model/paper/figures.hpp"
#include "adversary/model/paper/published.hpp"
#include "adversary/model/problem/realize.hpp"
#include "adversary/model/prove/prove.hpp"
#include "adversary/model/search/engines.hpp"
#include "adversary/support/format.hpp"
#include "core/case/evaluator.hpp"
#include "core/case/writer.hpp"
#include "properties/suites.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::model {

namespace {

/// Budgets are in evaluations, so that a slow machine finds the same, only later.
constexpr std::uint64_t kHuntEvaluations = 30'000;
constexpr std::uint64_t kGreedyEvaluations = 200'000;
constexpr int kPropertyTrials = 300;
constexpr Growth kNLogN{Growth::Order::NLogN};

class Reproducer {
public:
  Reproducer(const Rules& rules, std::filesystem::path corpus, Budget budget)
      : rules_(rules), corpus_(std::move(corpus)), budget_(std::move(budget)) {}

  Reproduction run() && {
    using Check = void (Reproducer::*)(Claim&);
    const std::vector<std::tuple<const char*, const char*, Check>> checks = {
        {"Example 1", "Deleting and inserting in turn in a full hash part is quadratic.",
         &Reproducer::example1},
        {"Example 2", "Inserts alone can cost n log n: -(2^k - 1)..2^k in ascending order.",
         &Reproducer::example2},
        {"Proposition on permutations",
         "Some order of 1..n costs n log n: (k + 3) 2^k - 1 nodes for n = 3 * 2^k.",
         &Reproducer::permutations},
        {"Proposition on the upper bound", "n inserts never cost more than O(n log n).",
         &Reproducer::upperBound},
        {"Remarks on inserts",
         "With inserts alone, a rehash comes when the hash part is full, and one part grows.",
         &Reproducer::remarks},
        {"Theorem on random churn",
         "Inserting with probability p > 1/2, and else deleting, costs T log T.",
         &Reproducer::randomChurn},
        {"Theorem on random permutations",
         "A random order of 1..n is almost linear, and the array part stays tiny until half the "
         "keys are in.",
         &Reproducer::randomPermutations},
        {"Figures", "Two figures of insertions, and one of a rebuild.", &Reproducer::figures},
        {"The fix", "With a quarter of headroom, nodes and calls are linear.",
         &Reproducer::theFix}};
    for (const auto& [name, stated, check] : checks) {
      Claim claim{name, stated};
      budget_.progress(name);
      if (!budget_.expired()) (this->*check)(claim);
      if (budget_.expired())
        claim = {.name = name,
                 .stated = stated,
                 .found = "The run was cut short before this claim was settled.",
                 .settled = false};
      result_.claims.push_back(std::move(claim));
    }
    return std::move(result_);
  }

private:
  Budget spending(std::uint64_t evaluations) const {
    Budget limited = budget_.part(1);
    limited.evaluations = evaluations;
    return limited;
  }

  Costs paperCosts(const std::string& file, std::int64_t n) const {
    return runCase(readCase(corpus_ / file), rules_, {.n = n}).table.costs();
  }

  /// The growth of the worst family that a hunt finds, which becomes an exhibit.
  Growth worstFamily(Claim& claim, const Game& game, const std::string& stem, HuntAim aim = {}) {
    const HuntResult hunted = hunt(game, spending(kHuntEvaluations), aim);
    if (hunted.findings.empty()) return {};
    const Finding& worst = hunted.findings[0];
    claim.exhibits.push_back(
        {stem, findingText(worst, game), worst.finder == Finder::Z3 ? "z3" : "breeder"});
    if (aim.finders != Finders::Z3) result_.findings.emplace_back(game, worst);
    return worst.growth;
  }

  /// What each of the two engines finds with no help from the other: greedy search, then Z3.
  std::pair<SearchResult, SearchResult> worstSequences(Claim& claim, const Problem& problem,
                                                       const std::string& greedyStem,
                                                       const std::string& z3Stem) const {
    const SearchResult greedy = greedySearch(problem, spending(kGreedyEvaluations));
    SearchResult z3 = problem.space == Space::Churn
                          ? z3TurnSearch(problem, budget_.part(1))
                          : z3InsertSearch(problem, budget_.part(1), realize(problem, {}));
    z3.engine = "z3";
    claim.exhibits.push_back({greedyStem, sequenceText(greedy, problem), greedy.engine});
    claim.exhibits.push_back({z3Stem, sequenceText(z3, problem), z3.engine});
    return {greedy, z3};
  }

  void example1(Claim& claim) {
    const Game game{rules_, Space::Churn, Cost::Nodes};
    const Growth bred = worstFamily(claim, game, "example-1", {Finders::Breeder});
    const auto [greedy, z3] = worstSequences(claim, {game, 1024}, "churn-1024", "churn-1024-z3");
    const Growth solved = worstFamily(claim, game, "example-1-z3", {Finders::Z3, Growth::power(2)});
    const std::uint64_t theirs = paperCosts("paper-example-1.lua", 512).nodes;
    claim.found = "hunt finds growth " + bred.text() + " by breeding, and " +
                  (solved.aboveLinear() ? solved.text() : "no cycle") +
                  " by Z3 alone. The paper's 512 inserts and 256 pairs cost " + grouped(theirs) +
                  " nodes. In as many operations, greedy search reaches " + grouped(greedy.cost) +
                  " and Z3 " + grouped(z3.cost) + ".";
    if (const std::uint64_t ours = std::max(greedy.cost, z3.cost); ours > theirs)
      claim.further =
          "The costliest 1,024 operations found cost " + grouped(ours - theirs) + " more.";
    claim.reproduced = bred == Growth::power(2) && solved == bred && theirs == 132'095 &&
                       std::min(greedy.cost, z3.cost) >= theirs;
  }

  void example2(Claim& claim) {
    const Growth growth = worstFamily(claim, {rules_, Space::Insert, Cost::Nodes}, "example-2");
    const Costs theirs = paperCosts("paper-example-2.lua", 1 << 20);
    claim.found = "hunt finds growth " + growth.text() + ". At k = 20 the paper's sequence makes " +
                  grouped(theirs.rehashes) + " rehashes and costs " + grouped(theirs.nodes) +
                  " nodes.";
    claim.reproduced = growth == kNLogN && theirs.rehashes == 42 && theirs.nodes == 24'117'247;
  }

  void permutations(Claim& claim) {
    const Game game{rules_, Space::Permutation, Cost::Nodes};
    const Growth growth = worstFamily(claim, game, "permutation");
    const auto theirs = [&](unsigned k) {
      return paperCosts("paper-permutation.lua", std::int64_t{1} << k).nodes;
    };
    bool formulaHolds = true;
    for (unsigned k = 1; k <= 14; ++k)
      formulaHolds = formulaHolds && theirs(k) == (std::uint64_t{k + 3} << k) - 1;
    claim.found = "hunt finds growth " + growth.text() + ". The formula " +
                  (formulaHolds ? "holds" : "fails") + " for k = 1 to 14.";
    const auto [greedy, worst] =
        worstSequences(claim, {game, 192}, "greedy-permutation-192", "worst-permutation-192");
    claim.found += " At n = 192, greedy search reaches " + grouped(greedy.cost) + " and Z3 " +
                   grouped(worst.cost) + ".";
    if (worst.cost > theirs(6))
      claim.further = "At n = 192 the paper's order costs " + grouped(theirs(6)) +
                      ", and the worst costs " + grouped(worst.cost) +
                      (worst.optimal() ? " (proved by Z3)." : " or more.");
    claim.reproduced =
        growth == kNLogN && formulaHolds && std::min(greedy.cost, worst.cost) >= theirs(6);
  }

  void testProperty(Claim& claim, const Property& property, const std::string& what) const {
    const auto failure = checkProperty(property, {rules_, budget_.seed, kPropertyTrials}).failure;
    claim.reproduced = !failure;
    claim.found =
        what + (failure ? " fails on a generated sequence."
                        : " holds on " + grouped(kPropertyTrials) + " generated sequences.");
    if (failure)
      claim.exhibits.push_back(
          {"counterexample-" + std::to_string(result_.claims.size()), failure->luaCase});
  }

  void upperBound(Claim& claim) {
    testProperty(
        claim, insertOnlyBound(),
        "The bound, with its constant made explicit (on 5.4, 2n (log2(2n + 1) + 4) nodes),");
  }
  void remarks(Claim& claim) { testProperty(claim, insertOnlyRemarks(), "This"); }

  void randomChurn(Claim& claim) {
    double farthest = 0;
    for (const PublishedCurve& curve : publishedCurves()) {
      const auto outgrowing = [&](double nodes, std::uint64_t runs) {
        return simulateChurn(rules_, curve.p,
                             static_cast<std::uint64_t>(1.25 * nodes / (2 * curve.p - 1)), runs,
                             budget_);
      };
      // Small sizes vary most, so they get more runs, of less length.
      Simulation simulation = outgrowing(65536, 40);
      for (const auto& [nodes, mean] : outgrowing(4096, 400).rehashesBySize)
        if (nodes <= 4096) simulation.rehashesBySize[nodes] = mean;
      claim.found += "p = " + rounded(curve.p) + ":";
      for (const unsigned bits : {8U, 12U, 16U}) {
        const double ours = simulation.rehashesBySize[1U << bits];
        farthest = std::max(farthest, std::abs(ours / curve.rehashes[bits] - 1));
        claim.found += " " + rounded(ours) + " (" + rounded(curve.rehashes[bits]) +
                       (bits == 16 ? "). " : "),");
      }
      result_.churn.emplace_back(curve.p, std::move(simulation));
    }
    claim.found = "Mean rehashes into 2^8, 2^12 and 2^16 nodes, the paper's in brackets. " +
                  claim.found + "All are within " + rounded(100 * farthest) + "%.";
    claim.reproduced = farthest <= 0.1;
  }

  void randomPermutations(Claim& claim) {
    const auto nodesPerKey = [&](std::uint32_t n) {
      result_.permutations = simulatePermutations(rules_, n, 40, budget_);
      return result_.permutations.mean(Cost::Nodes) / n;
    };
    const double small = nodesPerKey(1 << 10);
    const double large = nodesPerKey(1 << 18);
    claim.found = "Nodes per key: " + rounded(small) + " at n = 2^10, " + rounded(large) +
                  " at n = 2^18. The array part first holds 1% of the keys after " +
                  rounded(100 * result_.permutations.arrayInUseAt) + "% of the inserts.";
    claim.reproduced = large < 1.25 * small &&
                       result_.permutations.arrayInUseAt > 0.49; // n log n would give 1.8 times.
  }

  void figures(Claim& claim) {
    const std::vector<Panel> panels = figurePanels(rules_);
    const auto matching =
        std::ranges::count_if(panels, [](const Panel& panel) { return panel.drawn == panel.ours; });
    claim.found = std::to_string(matching) + " of " + std::to_string(panels.size()) +
                  " panels match: the insertions node for node, the rebuild in its sizes and keys.";
    claim.reproduced = matching == std::ssize(panels);
  }

  void theFix(Claim& claim) {
    Rules fixed = rules_;
    applyRule(fixed, "headroom=1/4");
    const auto bound = UpperBound({fixed, Space::Churn, Cost::Nodes}, budget_).linear;
    const Growth calls = worstFamily(claim, {fixed, Space::Churn, Cost::Calls}, "fix-calls");
    claim.found = (bound ? "Z3 proves that T operations from an empty table cost at most " +
                               bound->decimalText() + " nodes."
                         : "Z3 finds no linear bound on nodes.") +
                  " The worst growth of calls that hunt finds is " + calls.text() + ".";
    claim.reproduced = bound && calls == Growth{Growth::Order::Linear};
    if (const Growth work = worstFamily(claim, {fixed, Space::Churn, Cost::Work}, "fix-work");
        work.aboveLinear())
      claim.further = "Counting the array slots that a rehash reads, the fix still has growth " +
                      work.text() + ".";
  }

  Rules rules_;
  std::filesystem::path corpus_;
  Budget budget_;
  Reproduction result_;
};

} // namespace

Reproduction reproducePaper(const Rules& rules, const std::filesystem::path& corpus,
                            const Budget& budget) {
  return Reproducer(rules, corpus, budget).run();
}

} // namespace luaadv::model
