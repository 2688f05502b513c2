#include "adversary/present/wording.hpp"

#include "adversary/support/format.hpp"
#include "core/models.hpp"
#include "core/names.hpp"

namespace luaadv::present {

std::optional<std::string> patchLevelLabel(const Rules& rules) {
  const auto known = std::ranges::find(releases(), rules, &Releases::rules);
  if (known == releases().end() || std::ranges::count(models(), rules, &Model::rules) > 0)
    return std::nullopt;
  return "Lua " + known->text();
}

std::string rulesLabel(const Rules& rules) {
  if (const auto label = patchLevelLabel(rules)) return *label;
  const std::string name = describeRules(rules);
  if (name == "paper-fix") return "Lua 5.4 with the paper's fix";
  if (name == "hardened" || name == "amortized") return name + " Lua 5.5";
  if (constexpr std::string_view kJit = "luajit"; name.starts_with(kJit))
    return "LuaJIT" + name.substr(kJit.size());
  return name[0] >= '0' && name[0] <= '9' ? "Lua " + name : name;
}

std::string meaningOf(Cost cost) {
  constexpr std::array<std::string_view, kCostNames.size()> kMeanings = {
      "times that the table is rebuilt", "hash nodes that rehashes allocate",
      "slots and nodes that rehashes touch", "keys placed, new or moved by a rehash",
      "nodes visited to find or place a key"};
  return nameOf(kMeanings, cost);
}

std::string costSentence(Cost cost) {
  return "The cost \"" + nameOf(kCostNames, cost) + "\" counts the " + meaningOf(cost) + ".";
}

std::string operationsOf(Space space) {
  constexpr std::array<std::string_view, kSpaceNames.size()> kOperations = {
      "inserts and deletes", "inserts alone", "inserts of 1..n in any order"};
  return nameOf(kOperations, space);
}

std::string kindsText(const KindsTried& tried) {
  return "Statements tried: " + joined(tried.statements(), ", ") +
         ". Keys: " + joined(tried.keys(), ", ") + ".";
}

Tone toneOf(const Growth& growth) {
  if (growth.isLinear()) return Tone::Plain;
  return growth.isPower() ? Tone::Bad : Tone::Warning;
}

Phrase speedVerdict(const Sample& sample, bool slow) {
  if (slow) return {sample.finished ? "slow" : "slow, cut short", Tone::Bad};
  if (!sample.finished) return {"cut short", Tone::Warning};
  return sample.costs.ops == 0 ? Phrase("empty", Tone::Warning) : Phrase("fine");
}

} // namespace luaadv::present
