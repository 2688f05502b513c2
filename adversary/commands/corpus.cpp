#include "adversary/cli/settings.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/inputs.hpp"
#include "core/case/text.hpp"

namespace luaadv::commands {
namespace {

/// The comment that a case starts with, line by line: what it does, then where it is slow.
std::vector<std::string> headerOf(const std::string& text) {
  constexpr std::string_view kComment = "-- ";
  std::vector<std::string> lines;
  for (const std::string& line : splitText(text, '\n')) {
    if (!line.starts_with(kComment)) break;
    lines.push_back(line.substr(kComment.size()));
  }
  return lines;
}

Report runCorpus(const Arguments& arguments, Outputs& /*outputs*/) {
  const std::vector<std::string>& asked = arguments.operands();
  if (asked.size() > 1) throw InputError("corpus takes one name, or none to list them");
  Report report;
  Grid grid{{"case", "what it does"}};
  Json::Array cases;
  for (const std::string& name : asked.empty() ? corpusNames() : asked) {
    const std::filesystem::path file = corpusCasePath(name);
    const std::string text = readFile(file);
    const std::vector<std::string> header = headerOf(text);
    grid.rows.push_back({name, header.empty() ? "" : header[0]});
    cases.emplace_back(Json::Object{{"name", file.stem().string()},
                                    {"file", file.string()},
                                    {"description", joined(header, " ")},
                                    {"text", text}});
    if (!asked.empty()) report.verbatim = text;
  }
  report.document.answer = "The corpus has " + counted(cases.size(), "case", "cases") +
                           ". replay and check take them by name.";
  report.document.add(grid);
  report.document.say("`corpus NAME` prints one, and --json says where their files are.");
  report.verdict.answer({"the corpus"}, Answer::passed());
  report.json.add("cases", std::move(cases));
  return report;
}

} // namespace

CommandSpec corpusCommand() {
  return {.name = "corpus",
          .operands = {"[NAME]", Takes::Text, corpusNames},
          .summary = "list the cases that come with the program, or print one",
          .description = "A case is printed as it is, so that it can be copied and edited.",
          .flags = {kJsonFlag},
          .examples = {"corpus", "corpus field-full-cache > mine.lua"},
          .run = runCorpus};
}

} // namespace luaadv::commands
