#pragma once

#include "adversary/cli/commands.hpp"

#include <map>

namespace luaadv {

/// One command's flags and operands. Everything here throws InputError on bad usage.
class Arguments {
public:
  Arguments(const CommandSpec& command, const std::vector<std::string>& words);

  bool has(Flag flag) const { return given_.contains(flag); }
  bool hasOrDefaults(Flag flag) const { return has(flag) || !command_.fallback(flag).empty(); }
  /// The last value given, or else the default. It is an error if there is neither.
  std::string text(Flag flag) const;
  std::vector<std::string> all(Flag flag) const;
  double number(Flag flag) const;
  std::uint64_t count(Flag flag) const { return countIn(flag, text(flag)); }
  /// `text` as a whole number within the flag's range. `1e7` and `2^20` will do.
  static std::uint64_t countIn(Flag flag, const std::string& text);

  /// Refuses `flag` together with any of `others`.
  void exclude(Flag flag, std::initializer_list<Flag> others) const;
  /// Refuses any of `dependents` without `flag`.
  void requireFor(Flag flag, std::initializer_list<Flag> dependents) const;

  const std::vector<std::string>& operands() const { return operands_; }
  /// As they were given, the command first.
  const std::vector<std::string>& words() const { return words_; }

private:
  const CommandSpec& command_;
  std::vector<std::string> words_;
  std::map<Flag, std::vector<std::string>> given_;
  std::vector<std::string> operands_;
};

} // namespace luaadv
