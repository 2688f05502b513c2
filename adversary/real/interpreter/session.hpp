#pragma once

#include "adversary/real/interpreter/interpreter.hpp"
#include "adversary/support/budget.hpp"

namespace luaadv::real {

/// Runs many small requests on an interpreter, from one thread. One child serves them all if it can
/// read and compile them; otherwise each request is a script of its own.
class Session {
public:
  /// `service` is a Lua expression. It is evaluated once in each child, and each request gets its
  /// value as `...`.
  Session(const Interpreter& lua, std::string service);

  /// `request` is a chunk on one line.
  ChildResult run(const std::string& request, double seconds);

private:
  void start();

  const Interpreter& lua_;
  std::string service_;
  bool converses_;
  bool everAnswered_ = false;
  std::optional<Child> child_;
  Clock::time_point started_;
};

} // namespace luaadv::real
