#include "adversary/cli/outputs.hpp"

#include "adversary/cli/terminal.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/models.hpp"
#include "core/names.hpp"

namespace luaadv::cli {
namespace {

std::string withRemedy(const std::exception& failure, const Flag& flag) {
  return std::string(failure.what()) + ". Choose another place with " + std::string(flag.name) +
         " " + std::string(flag.argument) + ".";
}

} // namespace

Outputs::Outputs(const Arguments& arguments) : arguments_(arguments) {
  std::map<std::filesystem::path, std::string_view> named;
  for (const Flag& flag : arguments.command().flags) {
    const bool isFile = flag.takes == Takes::OutputFile;
    if (!arguments.has(flag) || (!isFile && flag.takes != Takes::OutputFolder)) continue;
    const std::filesystem::path place = arguments.text(flag);
    try {
      requireWritable(isFile ? place : freePath(place, "case", flag.writes), flag.writes);
      if (std::filesystem::is_other(place)) continue; // A device can take any number.
      // Two folders can be one, since no file in them replaces another kind.
      const auto [first, isNew] = named.try_emplace(targetOf(place), flag.name);
      if (!isNew && (isFile || arguments.listed(first->second)->takes == Takes::OutputFile))
        throw InputError(std::string(first->second) + " and " + std::string(flag.name) +
                         " both name " + place.string());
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

std::vector<std::string> Outputs::addFailuresTo(Verdict& verdict) const {
  std::vector<std::string> others;
  for (auto [name, failure] : failures_) {
    if (failure.ends_with('.')) failure.pop_back();
    if (arguments_.has(*arguments_.listed(name)))
      verdict.answer({std::string(name)}, Answer::open(failure));
    else
      others.push_back(failure + ".");
  }
  return others;
}

SavedCase Outputs::saveCase(const std::string& stem, std::string text,
                            const std::filesystem::path& usualFolder) {
  const Flag& out = *arguments_.listed(kOutFlag.name);
  SavedCase saved{.text = std::move(text)};
  saved.file = attempt(out, [&] {
    std::filesystem::path path =
        arguments_.hasOrDefaults(out) ? arguments_.text(out) : usualFolder.string();
    if (out.takes == Takes::OutputFolder || !arguments_.has(out))
      path = freePath(path, stem, FileKind::Case);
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

void Outputs::save(const Flag& flag, const std::optional<std::string>& objection,
                   const std::function<std::string()>& text) {
  if (!arguments_.has(flag)) return;
  const std::string file = arguments_.text(flag);
  if (objection && std::filesystem::is_regular_file(file) && !std::filesystem::is_empty(file))
    failures_.try_emplace(flag.name, file + " was left as it is, since " + *objection +
                                         "; to replace it all the same, remove it first");
  else
    write(flag, text);
}

bool Outputs::wouldReplace(const Flag& flag, const std::string& bytes) const {
  return arguments_.has(flag) && std::filesystem::is_regular_file(arguments_.text(flag)) &&
         readScratchFile(arguments_.text(flag)) == bytes;
}

void Outputs::saveQueries(const std::vector<Query>& queries, Report& report) {
  if (!arguments_.has(kSmt2Flag)) return;
  const std::string folder = arguments_.text(kSmt2Flag);
  Json::Array files;
  for (const Query& query : queries) {
    const auto file = attempt(kSmt2Flag, [&] {
      std::filesystem::path path = freePath(folder, query.name, FileKind::Query);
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

} // namespace luaadv::cli
