#include "adversary/real/review/fault.hpp"

#include "adversary/support/format.hpp"

namespace luaadv::real {

std::string plainCause(std::string cause, const Interpreter& lua) {
  const std::filesystem::path program = lua.launch().words[0];
  cause = replaced(cause, program.string() + ": ", "");
  if (const std::string name = program.filename().string() + ": "; cause.starts_with(name))
    cause.erase(0, name.size());
  constexpr std::string_view kError = "==ERROR: ";
  if (const std::size_t at = cause.find(kError); at != cause.npos) {
    const std::size_t number = cause.find_last_not_of("0123456789=", at) + 1;
    cause.erase(number, at + kError.size() - number);
    cause.resize(std::min(cause.find(" on ", number), cause.size()));
  }
  return cause;
}

bool isACrash(ChildResult::End end, std::string_view cause) {
  return end == ChildResult::End::Crashed || cause.find("Sanitizer") != cause.npos;
}

Fault faultOfStarting(const NotLua& failure) {
  return {failure.cause, "print(\"Lua has started\")\n"};
}

std::optional<Fault> faultOfCase(const Both<Interpreter>& sides, const NamedCase& subject,
                                 std::int64_t n) {
  const std::string size = "\"" + std::to_string(n) + "\"";
  const std::string script = "local function case(...)\n" +
                             ((subject.text.starts_with('#') ? "--" : "") + subject.text) +
                             (subject.text.ends_with('\n') ? "" : "\n") + "end\narg = {" + size +
                             "}\ncase(" + size + ")\n";
  const ChildResult patched = sides.patched.seeded(0).run(script, sides.patched.limits().seconds);
  if (patched.end == ChildResult::End::Succeeded || patched.end == ChildResult::End::Interrupted)
    return std::nullopt;
  // If the base needs a good part of the time-out too, the patched build has not hung.
  const ChildResult base = sides.base.seeded(0).run(script, sides.base.limits().seconds / 3);
  // A case that uses what the patch adds raises an error on the base, which excuses no crash.
  const bool isNew = base.end == ChildResult::End::Failed && !isACrash(base.end, base.cause);
  if (base.end != ChildResult::End::Succeeded && !(isNew && isACrash(patched.end, patched.cause)))
    return std::nullopt;
  return Fault{.what = subject.name + " fails at n = " + grouped(n) + ": " +
                       plainCause(patched.cause, sides.patched),
               .script = script,
               .isAHang = patched.end == ChildResult::End::TimedOut};
}

std::vector<std::string> stackIn(const std::string& report, const Instruments& instruments) {
  constexpr std::size_t kMostFrames = 12;
  std::vector<CodeAddress> addresses;
  // `    #0 0x55d1  (/path/lua+0x1d1)`. Later stacks are those of the block's life.
  for (const std::string& line : splitText(report, '\n')) {
    const std::size_t open = line.find(" (");
    const std::size_t plus = line.find("+0x");
    if (line.starts_with("    #") && open < plus && plus != line.npos)
      addresses.push_back({line.substr(open + 2, plus - open - 2),
                           std::stoull(line.substr(plus + 1), nullptr, 16)});
    else if (!addresses.empty())
      break;
  }
  std::vector<std::string> stack;
  for (const auto& [function, file, line] : instruments.symbols.framesOf(addresses))
    if (stack.size() < kMostFrames)
      stack.push_back(function + " " + instruments.patch.tree(Side::Patched).keyOf(file) + ":" +
                      std::to_string(line));
  return stack;
}

void explain(Fault& fault, const Interpreter& sanitized, const Instruments& instruments) {
  constexpr std::size_t kSeedsTried = 3;
  if (!fault.script || fault.isAHang) return;
  Launch launch = sanitized.launch();
  launch.settings.insert(launch.settings.begin(), kStackOptions);
  for (std::size_t seed = 0; seed < kSeedsTried; ++seed) {
    const ChildResult run =
        sanitized.startedAs(launch).seeded(seed).run(*fault.script, sanitized.limits().seconds);
    if (run.end == ChildResult::End::Succeeded) continue;
    fault.stack = stackIn(run.errors, instruments);
    const std::string crashed = "crashed: ";
    const std::size_t at = fault.what.find(crashed);
    for (const std::string& line : splitText(run.errors + run.output, '\n'))
      if (at != std::string::npos && !fault.stack.empty() && line.find(": ") != line.npos) {
        fault.what.replace(at, std::string::npos, plainCause(line, sanitized));
        return;
      }
    return;
  }
}

} // namespace luaadv::real
