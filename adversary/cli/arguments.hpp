#pragma once

#include "adversary/cli/command.hpp"

#include <map>

namespace luaadv::cli {

/// One command's flags and operands. Everything here throws InputError on bad usage.
/// A flag is known by its name, and its default is the one that the command lists.
class Arguments {
public:
  /// `words` start with the command's name.
  Arguments(const CommandSpec& command, const std::vector<std::string>& words);

  bool has(const Flag& flag) const { return given_.contains(flag.name); }
  bool hasOrDefaults(const Flag& flag) const;
  /// The last value given, or else the default. It is an error if there is neither.
  std::string text(const Flag& flag) const;
  std::vector<std::string> all(const Flag& flag) const;
  double number(const Flag& flag) const;
  std::uint64_t count(const Flag& flag) const { return countIn(flag, text(flag)); }
  /// `text` as a whole number within the flag's range. `1,000`, `1_000`, `1e7` and `2^20` will do.
  static std::uint64_t countIn(const Flag& flag, const std::string& text);

  /// Refuses `flag` together with any of `others`.
  void exclude(const Flag& flag, std::initializer_list<Flag> others) const;
  /// Refuses any of `dependents` without `flag`.
  void requireFor(const Flag& flag, std::initializer_list<Flag> dependents) const;

  const std::vector<std::string>& operands() const { return operands_; }
  const CommandSpec& command() const { return command_; }
  /// The command's flag of this name, if it has one.
  const Flag* listed(std::string_view name) const;

private:
  const CommandSpec& command_;
  std::map<std::string_view, std::vector<std::string>> given_;
  std::vector<std::string> operands_;
};

} // namespace luaadv::cli
