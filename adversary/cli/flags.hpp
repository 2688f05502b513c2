#pragma once

#include "adversary/layers.hpp"
#include "adversary/support/files.hpp"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace luaadv::cli {

/// What a flag's value or an operand is, for checking it early and for completing it.
enum class Takes : std::uint8_t {
  Nothing,
  Text, ///< A number or a name.
  InputFile,
  Interpreter,
  OutputFile,
  OutputFolder,
};

using Choices = std::vector<std::string>;

/// All that parsing, `--help`, the man page and the completions know of a flag.
struct Flag {
  std::string_view name;
  std::string_view argument; ///< Empty for a switch.
  std::string_view help;
  std::string_view fallback;
  double least = 0; ///< Of a number.
  double most = 0;
  Takes takes = argument.empty() ? Takes::Nothing : Takes::Text;
  Choices (*choices)() = nullptr;   ///< The usual values.
  FileKind writes = FileKind::Case; ///< If it takes an output.

  constexpr Flag withFallback(std::string_view value) const {
    Flag changed = *this;
    changed.fallback = value;
    return changed;
  }
};

template <const auto& Names>
Choices choicesIn() {
  return {Names.begin(), Names.end()};
}
Choices modelChoices();
Choices modelChoicesAndAll();
Choices ruleChoices();

} // namespace luaadv::cli
