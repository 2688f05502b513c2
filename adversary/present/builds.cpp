#include "adversary/present/builds.hpp"

#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/models.hpp"

namespace luaadv::present {

std::string identityText(const Identification& identification) {
  const auto& identity = identification.identity;
  if (!identity) return "The build could not be identified: " + identification.failure;
  const std::string name = describeRules(identity->rules);
  if (!identity->explained)
    return "No model and no values of the rules explain the build. The nearest is " + name + ".";
  return "On " + grouped(identity->sequences) + " sequences of assignments its " +
         (identity->rehashesSeen ? "rehashes and order of traversal are those"
                                 : "order of traversal is that") +
         " of " + patchLevelLabel(identity->rules).value_or("model " + name) +
         ". That says nothing of its " + (identity->rehashesSeen ? "" : "rehashes, ") +
         "speed, string keys or other operations.";
}

Tone toneOf(Effect effect) {
  return effect == Effect::Worse ? Tone::Bad : effect == Effect::Better ? Tone::Good : Tone::Plain;
}

std::vector<std::string> unavailableOn(const Abilities& abilities) {
  std::vector<std::string> missing;
  if (!abilities.layout)
    missing.push_back(
        "rehashes and allocations, since the module that watches them does not work (" +
        abilities.whyUnwatchable + ")");
  if (!abilities.layout && !abilities.countsBytes)
    missing.emplace_back("memory, since its collector cannot be stopped and asked");
  if (!abilities.tick) missing.emplace_back("os.clock, so each time is that of a whole process");
  if (!abilities.collects) missing.emplace_back("collections, since collectgarbage does not work");
  return missing;
}

void addUnavailable(Document& document, const Abilities& abilities) {
  if (const auto missing = unavailableOn(abilities); !missing.empty())
    document.say({"Unavailable here: " + joined(missing, "; ") + ".", Tone::Warning});
}

} // namespace luaadv::present
