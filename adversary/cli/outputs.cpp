#include "adversary/cli/outputs.hpp"

#include "adversary/cli/terminal.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/models.hpp"
#include "core/names.hpp"

namespace luaadv {
namespace {

std::string withRemedy(const std::exception& failure, const Flag& flag) {
  return std::string(failure.what()) + ". Choose another place with " + std::string(flag.name) +
         " " + std::string(flag.argument) + ".";
}

} // namespace

Outputs::Outputs(const Arguments& arguments) : arguments_(arguments) {
  for (const Flag& flag : arguments.command().flags) {
    if (!arguments.has(flag)) continue;
    const std::filesystem::path place = arguments.text(flag);
    try {
      if (flag.takes == Takes::OutputFile) requireWritable(place);
      if (flag.takes == Takes::OutputFolder) requireWritable(freePath(place, "case", ".lua"));
    } catch (const std::runtime_error& failure) {
      throw InputError(withRemedy(failure, flag));
    }
  }
}

std::optional<std::string> Outputs::attempt(const Flag& flag,
                                            const std::function<std::filesystem::path()>& writing) {
  try {
    return writing().string();
  } catch (const std::runtime_error& failure) {
    failures_.try_emplace(flag.name, withRemedy(failure, flag));
    return std::nullopt;
  }
}

bool Outputs::failedAsked() const {
  return std::ranges::any_of(arguments_.command().flags, [&](const Flag& flag) {
    return arguments_.has(flag) && failures_.contains(flag.name);
  });
}

SavedCase Outputs::saveCase(const std::string& stem, std::string text,
                            const std::filesystem::path& usualFolder) {
  const Flag& out = *arguments_.listed(kOutFlag.name);
  SavedCase saved{.text = std::move(text)};
  saved.file = attempt(out, [&] {
    std::filesystem::path path =
        arguments_.hasOrDefaults(out) ? arguments_.text(out) : usualFolder.string();
    if (out.takes == Takes::OutputFolder || !arguments_.has(out))
      path = freePath(path, stem, ".lua");
    const std::filesystem::path wanted = path;
    // What a run had when it was stopped is seldom as good as what an earlier one left there.
    for (int number = 2; untilInterrupted().interrupted() && std::filesystem::is_regular_file(path);
         ++number)
      path.replace_filename(wanted.stem().string() + "-" + std::to_string(number) +
                            wanted.extension().string());
    writeCaseFile(path, saved.text);
    return path;
  });
  if (!saved.file) unsaved_.push_back(saved);
  return saved;
}

void Outputs::write(const Flag& flag, const std::function<std::string()>& text) {
  if (!arguments_.has(flag)) return;
  attempt(flag, [&] {
    writeOutput(arguments_.text(flag), text());
    return arguments_.text(flag);
  });
}

void Outputs::saveQueries(const std::vector<Query>& queries, Report& report) {
  if (!arguments_.has(kSmt2Flag)) return;
  const std::string folder = arguments_.text(kSmt2Flag);
  Json::Array files;
  for (const Query& query : queries) {
    const auto file = attempt(kSmt2Flag, [&] {
      std::filesystem::path path = freePath(folder, query.name, ".smt2");
      writeOutput(path, query.text + "; " + std::string(kStamp) + "\n");
      return path;
    });
    if (file) files.emplace_back(*file);
  }
  report.document.say(queries.empty()
                          ? "No query was written, since the result rests on none."
                          : counted(files.size(), "query", "queries") + " written to " + folder);
  report.json.add("queries", files);
}

std::string stemFor(const Game& game) {
  std::string model = describeRules(game.rules);
  if (const std::size_t blank = model.find(' '); blank != std::string::npos)
    model = model.substr(0, blank) + "+" + digestOf(model).substr(0, 4);
  return model + "-" + nameOf(kSpaceNames, game.space) + "-" + nameOf(kCostNames, game.cost);
}

} // namespace luaadv
