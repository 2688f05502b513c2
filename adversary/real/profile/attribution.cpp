// Each tally gets a cause from its own evidence, and those of one line, cause and table make a
// finding. Scans then take the time that has no cause yet, and memory adds what takes no time.

#include "adversary/real/profile/attribution.hpp"

#include "adversary/real/profile/evidence.hpp"
#include "adversary/real/profile/fills.hpp"
#include "adversary/real/profile/list_scans.hpp"
#include "adversary/real/profile/memory.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/ranges.hpp"

#include <set>

namespace luaadv::real {
namespace {

/// As in `t[k] = v`.
bool onlyStores(probe::Place place, const RunContext& context) {
  const Tokens line = context.files.outlineAt(place).tokensOn(place.line);
  return !line.empty() && std::ranges::all_of(line, [](const Token& token) {
    return token.type != Token::Type::Symbol ||
           isSymbol(token, {"[", "]", ".", "=", "#", "+", ",", "true", "false"});
  });
}

/// A finding has the explanation of its longest tally.
std::vector<LineFinding> findingsOnLine(std::span<const PlacedTally> line,
                                        const RunContext& context) {
  auto tallies = mapped(line, [](const PlacedTally& tally) { return &tally; });
  std::ranges::stable_sort(tallies, std::greater{}, &PlacedTally::estimatedTime);
  double turns = 0;
  for (const PlacedTally* tally : tallies) turns += tally->estimatedCount;
  std::vector<LineFinding> found;
  std::vector<const PlacedTally*> growths;
  for (const PlacedTally* tally : tallies) {
    Explanation explanation = explainTally(*tally, context, turns);
    if (isRehash(tally->activity) && explanation.harm == Harm::None) {
      // Each key that a rehash places again goes through the same long chain.
      if (found.empty() || found[0].explanation.cause != Cause::Collisions) {
        growths.push_back(tally);
        continue;
      }
      explanation = found[0].explanation;
    }
    const std::string function = context.functionOf(*tally);
    auto same = std::ranges::find_if(found, [&](const LineFinding& one) {
      const bool isKeptApart =
          explanation.cause == Cause::Unknown || explanation.cause == Cause::Shift;
      return one.explanation.cause == explanation.cause &&
             (!isKeptApart ||
              (one.function == function && one.explanation.table.name == explanation.table.name));
    });
    if (same == found.end())
      same = found.insert(same, {tally->place, std::move(explanation), {}, function});
    same->claim(*tally);
  }
  if (growths.empty()) return found;
  LineFinding& growth =
      found.emplace_back(LineFinding{line[0].place, explainGrowth(growths, context)});
  for (const PlacedTally* tally : growths) growth.claim(*tally);
  // A new key costs more than an old one, also where it fits.
  const auto rest = std::ranges::find_if(found, [](const LineFinding& one) {
    return one.explanation.harm == Harm::Unknown && one.function.empty();
  });
  if (growth.explanation.cause == Cause::Regrown && rest != found.end() &&
      onlyStores(line[0].place, context)) {
    growth.claims.insert(growth.claims.end(), rest->claims.begin(), rest->claims.end());
    growth.explanation.evidence +=
        " The time is that of the rehashes and of the stores between them.";
    found.erase(rest);
  }
  return found;
}

void addScans(std::vector<LineFinding>& findings, const RunContext& context) {
  std::set<const probe::PathCost*> taken;
  for (const LineFinding& finding : findings)
    if (finding.explanation.cause != Cause::Unknown && finding.explanation.harm >= Harm::Factor)
      for (const ClaimedPath& claim : finding.claims) taken.insert(claim.path);
  std::vector<LineFinding> scans = findListScans(context);
  // One that another calls has less time, and keeps it.
  std::ranges::stable_sort(scans, {}, &LineFinding::seconds);
  std::set<const probe::PathCost*> scanned;
  for (LineFinding& scan : scans)
    std::erase_if(scan.claims, [&](const ClaimedPath& claim) {
      return taken.contains(claim.path) || !scanned.insert(claim.path).second;
    });
  for (LineFinding& finding : findings)
    std::erase_if(finding.claims,
                  [&](const ClaimedPath& claim) { return scanned.contains(claim.path); });
  std::ranges::move(scans, std::back_inserter(findings));
  std::erase_if(findings, [](const LineFinding& finding) { return finding.claims.empty(); });
}

/// A table that only grows gets the time of the fill on its line.
void addGrowingTables(std::vector<LineFinding>& findings, const RunContext& context) {
  for (LineFinding& growing : findGrowingTables(context)) {
    const auto fill = std::ranges::find_if(findings, [&](const LineFinding& one) {
      return one.place == growing.place && one.explanation.cause == Cause::Growing &&
             !one.isAlwaysListed;
    });
    if (fill != findings.end()) {
      growing.claims = std::move(fill->claims);
      findings.erase(fill);
    }
    findings.push_back(std::move(growing));
  }
}

} // namespace

std::vector<LineFinding> findingsOf(const RunContext& context) {
  std::vector<LineFinding> findings;
  for (std::span rest = context.tallies; !rest.empty();) {
    const auto line = context.talliesOn(rest[0].place, rest[0].place.line);
    std::ranges::move(findingsOnLine(line, context), std::back_inserter(findings));
    rest = rest.subspan(line.size());
  }
  addScans(findings, context);
  fitAdviceToShifts(findings, context);
  addGrowingTables(findings, context);
  std::ranges::move(findKeptMemory(context), std::back_inserter(findings));
  return findings;
}

} // namespace luaadv::real
