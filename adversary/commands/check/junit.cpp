#include "adversary/commands/check/report.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <map>

namespace luaadv {

std::string junitText(const CheckOutcome& outcome) {
  std::string body;
  std::size_t tests = 0;
  std::map<std::string, std::size_t> tagged;
  const auto addCase = [&](const std::string& name, const std::string& tag,
                           const std::string& message) {
    body += R"(    <testcase classname="lua-adversary" name=")" + escapedMarkup(name) + "\">" +
            (tag.empty() ? "" : "<" + tag + " message=\"" + escapedMarkup(message) + "\"/>") +
            "</testcase>\n";
    ++tests;
    ++tagged[tag];
  };
  for (const auto& [measured, change] : outcome.cases) {
    if (measured.failure)
      addCase(measured.name, "error", *measured.failure);
    else if (!change.regressions.empty())
      addCase(measured.name, "failure", differencesText(change.regressions));
    else
      addCase(measured.name, change.note.empty() ? "" : "skipped", change.note);
  }
  if (!outcome.identification.identity)
    addCase("identification", "error", outcome.identification.failure);
  if (const auto why = outcome.whyNoVerdict())
    addCase(outcome.baseline ? "baseline" : "time", "error", *why);
  const auto attribute = [](const std::string& name, std::size_t count) {
    return " " + name + "=\"" + std::to_string(count) + "\"";
  };
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"" +
         escapedMarkup(outcome.interpreter) + "\"" + attribute("tests", tests) +
         attribute("failures", tagged["failure"]) + attribute("errors", tagged["error"]) +
         attribute("skipped", tagged["skipped"]) + ">\n" + body +
         "  </testsuite>\n</testsuites>\n<!-- " + std::string(kStamp) + " -->\n";
}

} // namespace luaadv
