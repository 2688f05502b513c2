#pragma once

#include "adversary/real/interpreter/allocations.hpp"
#include "adversary/real/interpreter/child.hpp"
#include "adversary/support/budget.hpp"
#include "core/error.hpp"

#include <stdexcept>

namespace luaadv::real {

/// The interpreter crashed, hung, ran out of memory or raised an error.
class ChildFailure : public std::runtime_error {
public:
  ChildFailure(ChildResult::End how, const std::string& cause)
      : std::runtime_error(cause), end(how) {}
  /// For a child that did not give what it was asked for, however it ended.
  static ChildFailure of(const ChildResult& result);

  ChildResult::End end;
};

/// A program that cannot be used as an interpreter.
class NotLua : public InputError {
public:
  NotLua(const std::string& command, const std::string& why)
      : InputError("cannot use " + command + " as a Lua interpreter: " + why), cause(why) {}

  std::string cause;
};

/// What an interpreter was found to offer, beyond running a script that prints.
struct Abilities {
  bool compiles = false; ///< Has `load` or `loadstring`.
  bool collects = false;
  bool tellsBytes = false;    ///< It can say how many bytes are in use.
  bool countsBytes = false;   ///< It can also stop its collector.
  std::optional<double> tick; ///< The step of its clock in seconds, if it has one.
  bool cpuVisible = false;    ///< Its CPU time shows in the process that we start, or its children.
  bool fillsGaps = false;     ///< A positive integer key costs as much as all those below it.
  bool narrowIntegers = false;  ///< They wrap around at 32 bits.
  std::optional<Layout> layout; ///< If its allocations, and so its rehashes, can be seen.
  std::string whyUnwatchable;
  /// Set if a child died while it was asked, so the interpreter may offer more than is listed.
  std::optional<std::string> whyUnsure;
};

/// A real Lua, always run as a child process.
class Interpreter {
public:
  /// Throws NotLua if `command` is missing, or is not Lua.
  Interpreter(const std::string& command, ChildLimits limits)
      : Interpreter(Launch{commandWords(command)}, std::move(limits)) {}
  Interpreter(Launch launch, ChildLimits limits);

  /// The command, with the program's path.
  std::string path() const;
  /// The same with only the program's name.
  std::string name() const;
  const std::string& version() const { return version_; }
  /// `Lua 5.4 at /usr/bin/lua5.4`
  std::string label() const { return version_ + " at " + path(); }
  const Launch& launch() const { return launch_; }
  const ChildLimits& limits() const { return limits_; }
  const Abilities& abilities() const { return abilities_; }
  bool watchable() const { return abilities_.layout.has_value(); }
  /// Throws InputError if it cannot time anything from within.
  void requireClock() const;

  /// The same Lua, started in another way: under a tool, or with other settings.
  Interpreter startedAs(Launch launch) const;
  Interpreter seeded(std::size_t seed) const;
  Interpreter withTimeoutAtMost(double seconds) const;
  /// Its children are interrupted once the budget expires.
  Interpreter within(const Budget& budget) const;

  /// The CPU time of a script that does next to nothing.
  double startSeconds() const { return startSeconds_; }
  /// A limit that leaves `seconds` for the script itself.
  double withStart(double seconds) const;
  /// The step of its clock, as a Lua expression.
  std::string tickText() const;
  /// The module that shows allocations, as a Lua expression.
  static std::string modulePath();
  /// The same, but nil unless it is watchable.
  std::string watchModule() const;

  ChildResult run(const std::string& script, double seconds,
                  Child::Use use = Child::Use::Once) const;

private:
  /// Tries each way to pass it a script, and gives the cause if none works.
  std::optional<std::string> greet();
  ChildResult learn(const std::string& script, double seconds, Child::Use use);
  void learnAbilities();
  void learnLayout();

  Launch launch_;
  ChildLimits limits_;
  std::string version_;
  double startSeconds_ = 0;
  Abilities abilities_;
};

} // namespace luaadv::real
