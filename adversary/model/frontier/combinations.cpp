#include "adversary/model/frontier/combinations.hpp"

#include "adversary/support/format.hpp"
#include "core/error.hpp"

#include <algorithm>

namespace luaadv::model {

Alternatives parseAlternatives(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == text.npos || equals + 1 == text.size())
    throw InputError("a rule is varied as NAME=VALUE,VALUE, not as '" + std::string(text) + "'");
  Alternatives alternatives;
  for (const std::string& value : splitText(text.substr(equals + 1), ','))
    alternatives.push_back({std::string(text.substr(0, equals + 1)) + value});
  return alternatives;
}

std::vector<Alternatives> sizingAlternatives() {
  const Alternatives headroom = {{"headroom-when=tombstones"},
                                 {"headroom-when=not-growing"},
                                 {"headroom-when=unpaid", "spared-keys=0"},
                                 {"headroom-when=unpaid", "spared-keys=32"},
                                 {"headroom-when=always"}};
  Alternatives wastedRead(1);
  for (const std::string share : {"1/4", "1/8", "1/16", "1/32", "1/64"}) {
    wastedRead.push_back({"hash-floor=" + share, "hash-floor-when=wasted-read"});
    wastedRead.push_back({"read-debt=" + share, "debt-paid=first"});
    wastedRead.push_back({"read-debt=" + share, "debt-paid=last"});
  }
  return {headroom, wastedRead};
}

std::vector<Rules> combinationsOf(const Rules& base, const std::vector<Alternatives>& choices) {
  std::vector<Rules> candidates = {base};
  for (const Alternatives& alternatives : choices) {
    if (candidates.size() * alternatives.size() > kMostCombinations)
      throw InputError("--vary may give " + grouped(kMostCombinations) + " rules at most");
    std::vector<Rules> wider;
    for (const Rules& member : candidates)
      for (const auto& assignments : alternatives) {
        Rules rules = member;
        for (const std::string& assignment : assignments) applyRule(rules, assignment);
        if (std::ranges::count(wider, rules) == 0) wider.push_back(rules);
      }
    candidates = std::move(wider);
  }
  return candidates;
}

} // namespace luaadv::model
