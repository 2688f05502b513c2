#include "adversary/real/verify/coverage.hpp"

#include "adversary/support/format.hpp"

namespace luaadv::real {

void Coverage::add(const Coverage& more) {
  trials += more.trials;
  refusals += more.refusals;
  for (const auto& [feature, count] : more.trialsWith) trialsWith[feature] += count;
  for (const auto& [situation, count] : more.situations) situations[situation] += count;
  pairs.add(more.pairs);
  extents.insert(more.extents.begin(), more.extents.end());
}

Unreached::Unreached(const Dialect& dialect, const Coverage& coverage) {
  for (const Feature feature : kFeatures)
    if (dialect.features.has(feature) && !coverage.trialsWith.contains(feature))
      features.emplace_back(featureName(feature));
  if (dialect.features.has(Feature::Refusals) && coverage.refusals == 0)
    features.emplace_back(kRefusalName);
  for (std::size_t at = 0; dialect.rulesFit && at < kSituationNames.size(); ++at) {
    const auto situation = static_cast<Situation>(at);
    const bool needsTombstones =
        situation == Situation::MergedChains || situation == Situation::RevivedTombstone;
    if (!coverage.situations.contains(situation) &&
        (!needsTombstones || dialect.rules.deletion == Deletion::Tombstone))
      features.emplace_back(kSituationNames[at]);
  }
  for (const Pair pair : dialect.pairs())
    if (!coverage.pairs.has(pair)) pairs.push_back(pair.name());
  for (const Extent extent : extentsOf(dialect))
    if (!coverage.extents.contains(extent)) extents.push_back(extent.name());
}

std::vector<std::string> Unreached::all() const {
  std::vector<std::string> names = features;
  names.insert(names.end(), extents.begin(), extents.end());
  names.insert(names.end(), pairs.begin(), pairs.end());
  return names;
}

std::vector<std::string> Unreached::brief() const {
  std::vector<std::string> names;
  const auto add = [&](const std::vector<std::string>& some, const std::string& kind) {
    if (some.size() == 1) names.push_back(some[0]);
    if (some.size() > 1)
      names.push_back(grouped(some.size()) + " " + kind + " (such as " + some[0] + ")");
  };
  add(extents, "sizes");
  add(pairs, "pairs of a way in and a state");
  names.insert(names.end(), features.begin(), features.end());
  return names;
}

} // namespace luaadv::real
