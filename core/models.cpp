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
                                   "recount=integer-keys", "language=5.5"});
  return {
      {"5.1", with(older, {"number-hash=word-sum", "array-bits=26", "string-hash=sampled",
                           "language=5.1"})},
      {"5.2", with(older, {"number-hash=word-sum-plus-one", "array-bits=30",
                           "string-hash=sampled-seeded", "language=5.2"})},
      {"5.3", with(older, {"int-hash=mask", "string-hash=sampled-seeded", "language=5.3"})},
      {"5.4", lua54},
      {"paper-fix", with(lua54, {"headroom=1/4"})},
      {"5.5", lua55},
      {"hardened",
       with(lua55, {"headroom-when=always", "hash-floor=1/32", "hash-floor-when=wasted-read"})},
      {"amortized", with(lua55, {"headroom-when=unpaid", "spared-keys=32", "read-debt=1/16"})},
      {"luajit",
       with(lua54, {"number-hash=word-mix", "nil-insert=yes", "array-base=0", "array-above=1/4",
                    "array-bits=27", "min-hash=2", "language=luajit"})},
  };
}

const Rules* rulesOfModel(std::string_view name) {
  const auto model = std::ranges::find(models(), name, &Model::name);
  return model == models().end() ? nullptr : &model->rules;
}

std::vector<Releases> makeReleases() {
  const auto patches = [](const char* version, unsigned first, unsigned last,
                          std::initializer_list<std::string_view> differences = {}) {
    return Releases{version, first, last, with(*rulesOfModel(version), differences)};
  };
  return {patches("5.1", 0, 2, {"number-hash=word-sum-plus-one-unsigned"}),
          patches("5.1", 3, 5),
          patches("5.2", 0, 0, {"string-hash=sampled"}),
          patches("5.2", 1, 4),
          patches("5.3", 0, 0, {"number-hash=typed-magnitude"}),
          patches("5.3", 1, 6),
          patches("5.4", 0, 1, {"int-hash=mask", "nil-insert=yes", "string-hash=sampled-if-long"}),
          patches("5.4", 2, 2, {"int-hash=mask", "nil-insert=yes"}),
          patches("5.4", 3, 3, {"int-hash=mask"}),
          patches("5.4", 4, 8),
          patches("5.5", 0, 0)};
}

/// It differs from 2.1 only in its hash of strings.
constexpr std::string_view kOlderLuaJit = "luajit2.0";

bool dropPrefix(std::string& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.erase(0, prefix.size());
  return true;
}

/// A name as the lists above write it. Packages and banners put `lua`, `Lua ` or `v` in front, and
/// some leave out the dot.
std::string plainName(std::string_view written) {
  std::string name;
  for (const char c : written)
    if (c != ' ') name += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  if (dropPrefix(name, "luajit")) {
    dropPrefix(name, "-");
    if (name == "2.0" || name.starts_with("2.0.")) return std::string(kOlderLuaJit);
    const bool known = name.empty() || name == "2" || name == "2.1" || name.starts_with("2.1.");
    return known ? "luajit" : std::string(written);
  }
  if (dropPrefix(name, "lua")) dropPrefix(name, "-");
  dropPrefix(name, "v");
  if (name.size() == 2) name.insert(1, ".");
  return name;
}

} // namespace

std::string Releases::text() const {
  const std::string first = version + "." + std::to_string(firstPatch);
  return firstPatch == lastPatch ? first
                                 : first + " to " + version + "." + std::to_string(lastPatch);
}

const std::vector<Releases>& releases() {
  static const std::vector<Releases> all = makeReleases();
  return all;
}

const std::vector<Model>& models() {
  static const std::vector<Model> all = makeModels();
  return all;
}

const Rules& modelRules(std::string_view name) {
  const std::string plain = plainName(name);
  if (const Rules* rules = rulesOfModel(plain)) return *rules;
  static const Rules olderLuaJit = with(*rulesOfModel("luajit"), {"string-hash=four-words"});
  if (plain == kOlderLuaJit) return olderLuaJit;
  const Releases* latest = nullptr;
  for (const Releases& known : releases()) {
    for (unsigned patch = known.firstPatch; patch <= known.lastPatch; ++patch)
      if (plain == known.version + "." + std::to_string(patch)) return known.rules;
    if (plain.starts_with(known.version + ".")) latest = &known;
  }
  if (latest != nullptr) // A patch level has changed the rules before, so none is guessed at.
    throw InputError("the rules of '" + std::string(name) + "' are not known; model " +
                     latest->version + " is Lua " + latest->text());
  throw InputError("unknown model '" + std::string(name) + "'; choose from " +
                   listOf(models(), [](const Model& model) { return model.name; }) +
                   ", or a release such as 5.4.2");
}

std::string describeRules(const Rules& rules) {
  const Model& nearest = *std::ranges::min_element(
      models(), {}, [&](const Model& model) { return ruleDifferences(rules, model.rules).size(); });
  const auto differences = ruleDifferences(rules, nearest.rules);
  return differences.empty() ? nearest.name
                             : nearest.name + " with " + listOf(differences, std::identity{});
}

} // namespace luaadv
