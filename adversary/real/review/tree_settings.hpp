// `lua-adversary.json`: what a tree's maintainers have settled about its reviews.
#pragma once

#include "adversary/real/build/recipe.hpp"
#include "adversary/real/compare/change.hpp"
#include "adversary/support/json.hpp"
#include "properties/trials/features.hpp"

namespace luaadv::real {

inline constexpr const char* kSettingsFile = "lua-adversary.json";

/// An entry of `accept`. It is about an open question, or else about the changes for the worse that
/// match all that it names.
struct Trade {
  std::string question;
  std::string caseName;
  std::string function;
  std::optional<Measure> measure;
  std::optional<Growth> growth; ///< The steepest that it allows. Without it, none may rise.
  double limit = 0;             ///< On the ratio.
  std::string reason;

  Json json() const;
  friend bool operator==(const Trade&, const Trade&) = default;
};

struct TreeSettings {
  BuildWishes wishes;
  std::optional<std::string> test;
  std::vector<std::string> cases; ///< Paths from the source folder.
  std::optional<double> tolerance;
  std::vector<Trade> accept;
  Features without;

  /// Throws InputError, which names the field.
  static TreeSettings parse(const std::string& bytes);
};

} // namespace luaadv::real
