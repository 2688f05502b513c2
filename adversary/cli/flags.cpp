#include "adversary/cli/flags.hpp"

#include "core/models.hpp"

namespace luaadv::cli {

Choices modelChoices() {
  Choices names;
  for (const Model& model : models()) names.push_back(model.name);
  return names;
}

Choices modelChoicesAndAll() {
  Choices names = modelChoices();
  names.emplace_back("all");
  return names;
}

Choices ruleChoices() {
  Choices assignments;
  for (const RuleSpec& spec : ruleSpecs())
    for (const std::string& value : spec.usualValues)
      assignments.push_back(spec.name + "=" + value);
  return assignments;
}

} // namespace luaadv::cli
