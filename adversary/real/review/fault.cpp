#include "adversary/real/review/fault.hpp"

#include "adversary/support/format.hpp"

namespace luaadv::real {

Fault faultOfStarting(const NotLua& failure) {
  return {failure.cause, "print(\"Lua has started\")\n"};
}

std::optional<Fault> faultOfCase(const Both<Interpreter>& plain, const NamedCase& subject,
                                 std::int64_t n) {
  const std::string size = "\"" + std::to_string(n) + "\"";
  const std::string script = "local function case(...)\n" +
                             ((subject.text.starts_with('#') ? "--" : "") + subject.text) +
                             (subject.text.ends_with('\n') ? "" : "\n") + "end\narg = {" + size +
                             "}\ncase(" + size + ")\n";
  const ChildResult patched = plain.patched.run(script, plain.patched.limits().seconds);
  if (patched.end == ChildResult::End::Succeeded || patched.end == ChildResult::End::Interrupted)
    return std::nullopt;
  // If the base needs a good part of the time-out too, the patched build has not hung.
  if (plain.base.run(script, plain.base.limits().seconds / 3).end != ChildResult::End::Succeeded)
    return std::nullopt;
  return Fault{subject.name + " fails at n = " + grouped(n) + ": " +
                   replaced(patched.cause, plain.patched.launch().words[0] + ": ", ""),
               script};
}

} // namespace luaadv::real
