#include "adversary/model/smt/script.hpp"

#include <array>

namespace luaadv::model {

std::string Script::addVariable(std::string name, SmtSort sort) {
  if (const unsigned earlier = uses_[name]++; earlier > 0) name += "." + std::to_string(earlier);
  variables_.push_back({name, sort});
  return name;
}

std::vector<Bool> Script::choice(const std::string& name, std::size_t count) {
  if (count == 1) return {true};
  std::vector<Bool> options;
  Bool earlier = false;
  for (std::size_t at = 0; at < count; ++at) {
    const auto option = declare<Bool>(name + "_" + std::to_string(at));
    require(implies(option, !earlier));
    earlier = define(name + "_up_to_" + std::to_string(at), earlier || option);
    options.push_back(option);
  }
  require(earlier);
  return options;
}

void Script::require(const Bool& condition) {
  if (condition.value() != 1) conditions_ += "(assert " + condition.text() + ")\n";
}

std::string Script::text() const {
  constexpr std::array kSortNames = {"Bool", "Int", "Real"};
  std::string text;
  for (const auto& [name, sort] : variables_)
    text += "(declare-const " + name + " " + kSortNames.at(static_cast<std::size_t>(sort)) + ")\n";
  return text + conditions_;
}

} // namespace luaadv::model
