#include "adversary/commands/check/report.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

namespace luaadv {

std::string junitText(const CheckOutcome& outcome) {
  std::string body;
  std::size_t failures = 0;
  std::size_t errors = 0;
  const auto addCase = [&](const std::string& name, const std::string& tag,
                           const std::string& message) {
    body += R"(    <testcase classname="lua-adversary" name=")" + escapedMarkup(name) + "\">" +
            (tag.empty() ? "" : "<" + tag + " message=\"" + escapedMarkup(message) + "\"/>") +
            "</testcase>\n";
    failures += tag == "failure" ? 1U : 0U;
    errors += tag == "error" ? 1U : 0U;
  };
  for (std::size_t at = 0; at < outcome.survey.cases.size(); ++at) {
    const Measurement& measured = outcome.survey.cases[at];
    const auto& regressions = outcome.comparisons[at].regressions;
    if (measured.failure)
      addCase(measured.name, "error", *measured.failure);
    else
      addCase(measured.name, regressions.empty() ? "" : "failure", differencesText(regressions));
  }
  const bool unidentified = !outcome.identification.identity;
  if (unidentified) addCase("identification", "error", outcome.identification.failure);
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"" +
         escapedMarkup(outcome.survey.interpreter) + "\" tests=\"" +
         std::to_string(outcome.survey.cases.size() + (unidentified ? 1 : 0)) + "\" failures=\"" +
         std::to_string(failures) + "\" errors=\"" + std::to_string(errors) + "\">\n" + body +
         "  </testsuite>\n</testsuites>\n<!-- " + std::string(kStamp) + " -->\n";
}

} // namespace luaadv
