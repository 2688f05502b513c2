#include "adversary/present/verdicts.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <array>

namespace luaadv::present {

std::vector<std::string> openByReason(const Verdict& verdict, std::size_t mostNames) {
  std::vector<std::string> reasons;
  std::map<std::string, std::vector<std::string>> names;
  for (const auto& [question, answer] : verdict.open()) {
    if (!names.contains(answer.why)) reasons.push_back(answer.why);
    names[answer.why].push_back(question.text());
  }
  for (std::string& why : reasons) why = someOf(names[why], mostNames) + ": " + why;
  return reasons;
}

Document withVerdict(Document document, const Verdict& verdict) {
  using Medium = Document::Medium;
  constexpr std::size_t kNamesOnAScreen = 2;
  constexpr std::size_t kReasonsOnAScreen = 4;
  constexpr std::size_t kNamesBesideAFailure = 8;
  const bool decides = verdict.outcome() == Outcome::Open;
  const std::vector<std::string> brief = openByReason(verdict, kNamesOnAScreen);
  Document added;
  for (std::size_t at = decides ? 1 : 0; at < std::min(brief.size(), kReasonsOnAScreen); ++at)
    added.say({"No verdict on " + brief[at] + ".", Tone::Warning}, Medium::Terminal);
  if (brief.size() > kReasonsOnAScreen)
    added.say("--json and --html list every open question.", Medium::Terminal);
  if (const auto whole = openByReason(verdict, decides ? SIZE_MAX : kNamesBesideAFailure);
      !decides || whole != std::vector{brief[0]})
    for (const std::string& line : whole)
      added.say({"No verdict on " + line + ".", Tone::Warning}, Medium::Page);
  if (decides) {
    if (Phrase& own = document.answer; !own.text.empty())
      added.say({own.text, own.tone == Tone::Good ? Tone::Plain : own.tone});
    document.answer = {"No verdict on " + brief[0] + ".", Tone::Warning};
  }
  auto& blocks = document.blocks;
  blocks.insert(decides ? blocks.begin() : blocks.end(), added.blocks.begin(), added.blocks.end());
  return document;
}

Json openJson(const Verdict& verdict) {
  return jsonArray(verdict.open(), [](const Verdict::Entry& entry) {
    return Json::Object{{"question", entry.question.text()}, {"why", entry.answer.why}};
  });
}

std::string junitText(const Verdict& verdict, const std::string& suite) {
  constexpr std::array kTags = {"failure", "error", "", "skipped"}; // By outcome.
  Verdict subjects;
  for (const auto& [question, answer] : verdict.entries())
    answer.is(Outcome::Open) ? subjects.ask({question.subject})
                             : subjects.answer({question.subject}, answer);
  for (const auto& [question, answer] : verdict.open()) subjects.answer({question.subject}, answer);
  std::string body;
  std::map<std::string, std::size_t> tagged;
  for (const auto& [question, answer] : subjects.entries()) {
    const std::string tag = kTags.at(static_cast<std::size_t>(answer.outcome));
    body += R"(    <testcase classname="lua-adversary" name=")" + escapedMarkup(question.subject) +
            "\">" +
            (tag.empty() ? "" : "<" + tag + " message=\"" + escapedMarkup(answer.why) + "\"/>") +
            "</testcase>\n";
    ++tagged[tag];
  }
  const auto attribute = [](const std::string& name, std::size_t count) {
    return " " + name + "=\"" + std::to_string(count) + "\"";
  };
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"" +
         escapedMarkup(suite) + "\"" + attribute("tests", subjects.entries().size()) +
         attribute("failures", tagged["failure"]) + attribute("errors", tagged["error"]) +
         attribute("skipped", tagged["skipped"]) + ">\n" + body +
         "  </testsuite>\n</testsuites>\n<!-- " + std::string(kStamp) + " -->\n";
}

} // namespace luaadv::present
