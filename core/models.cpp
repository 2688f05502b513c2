#include "core/models.hpp"

#include "core/error.hpp"

#include <algorithm>

namespace luaadv {
namespace {

Rules with(Rules rules, std::initializer_list<std::string_view> assignments) {
  for (const std::string_view assignment : assignments) applyRule(rules, assignment);
  return rules;
}

std::vector<Model> makeModels() {
  const Rules lua54;
  const Rules older = with(lua54, {"reinsert=descending", "nil-insert=yes"});
  const Rules lua55 = with(lua54, {"headroom=1/4", "headroom-when=tombstones", "array-at-least=1/3",
                                   "recount=integer-keys"});
  return {
      {"5.1", with(older, {"number-hash=word-sum", "array-bits=26"})},
      {"5.2", with(older, {"number-hash=word-sum-plus-one", "array-bits=30"})},
      {"5.3", with(older, {"int-hash=mask"})},
      {"5.4", lua54},
      {"paper-fix", with(lua54, {"headroom=1/4"})},
      {"5.5", lua55},
      {"hardened",
       with(lua55, {"headroom-when=always", "hash-floor=1/32", "hash-floor-when=wasted-read"})},
      {"luajit", with(lua54, {"number-hash=word-mix", "nil-insert=yes", "array-base=0",
                              "array-above=1/4", "array-bits=27", "min-hash=2"})},
  };
}

} // namespace

const std::vector<Model>& models() {
  static const std::vector<Model> all = makeModels();
  return all;
}

const Rules& modelRules(std::string_view name) {
  for (const Model& model : models())
    if (model.name == name) return model.rules;
  throw InputError("unknown model '" + std::string(name) + "'; choose from " +
                   listOf(models(), [](const Model& model) { return model.name; }));
}

std::string describeRules(const Rules& rules) {
  const Model& nearest = *std::ranges::min_element(
      models(), {}, [&](const Model& model) { return ruleDifferences(rules, model.rules).size(); });
  const auto differences = ruleDifferences(rules, nearest.rules);
  return differences.empty() ? nearest.name
                             : nearest.name + " with " + listOf(differences, std::identity{});
}

} // namespace luaadv
