// Finds which rules of the model a real build follows.
#pragma once

#include "adversary/real/interpreter/interpreter.hpp"
#include "core/rules.hpp"

namespace luaadv::real {

struct Identity {
  Rules rules;                      ///< The nearest rules that were found.
  bool explained = false;           ///< They give every rehash and traversal that was tried.
  std::optional<std::string> model; ///< Their name, if they explain the build and have one.
  std::string difference;           ///< If they do not: the shortest case found that shows it.
  std::size_t sequences = 0;        ///< How many were tried.
  bool rehashesSeen = false;        ///< Otherwise only traversals were compared.
};

/// What to do if no rules explain a build: nothing, or shrink a case that shows the difference.
enum class Misfit : std::uint8_t { Accept, Shrink };

/// What could be learnt of a build's rules.
struct Identification {
  std::optional<Identity> identity;
  std::string failure; ///< Why there is none.

  static Identification of(const Interpreter& lua, Misfit wanted);
  /// The rules, if they explain the build.
  std::optional<Rules> rules() const {
    return identity && identity->explained ? std::optional(identity->rules) : std::nullopt;
  }
};

/// Whether these very rules explain a build. Throws ChildFailure.
bool explains(const Rules& rules, const Interpreter& lua);

} // namespace luaadv::real
