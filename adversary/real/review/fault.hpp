#pragma once

#include "adversary/real/review/instruments.hpp"

namespace luaadv::real {

/// Something that the base does and the patched build cannot.
struct Fault {
  std::string what;
  std::optional<std::string> script;
  std::string output;                ///< The end of what failing tests printed.
  std::vector<std::string> stack;    ///< Of the C, if it crashed. Innermost first.
  std::vector<std::string> features; ///< What its script needs, in the words of --without.
  bool isAHang = false;
};

/// By a signal, or by a sanitizer's report.
bool isACrash(ChildResult::End end, std::string_view cause);

/// A message without what changes from run to run: paths, addresses and the number of a process.
std::string plainCause(std::string cause, const Interpreter& lua);

Fault faultOfStarting(const NotLua& failure);

/// A failure under a counter may be the counter's, so the case is run by itself.
std::optional<Fault> faultOfCase(const Both<Interpreter>& sides, const NamedCase& subject,
                                 std::int64_t n);

/// Makes ASan print a stack for a failed assertion too.
inline constexpr const char* kStackOptions = "ASAN_OPTIONS=symbolize=0:verify_asan_link_order=0:"
                                             "detect_leaks=0:handle_abort=1:handle_sigill=1";

/// The stack in a sanitizer's report, as `luaH_next ltable.c:10`.
std::vector<std::string> stackIn(const std::string& report, const Instruments& instruments);

/// Runs the fault's script on the build with sanitizers, for its assertion and its stack.
void explain(Fault& fault, const Interpreter& sanitized, const Instruments& instruments);

} // namespace luaadv::real
