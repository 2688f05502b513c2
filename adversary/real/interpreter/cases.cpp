#include "adversary/real/interpreter/cases.hpp"

#include "adversary/programs/counts.hpp"
#include "adversary/real/interpreter/timing.hpp"
#include "adversary/support/inputs.hpp"
#include "core/case/text.hpp"

#include <algorithm>
#include <set>

namespace luaadv::real {
namespace {

std::vector<std::filesystem::path> caseFilesIn(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path == kStandardInput || !std::filesystem::is_directory(path, ignored)) return {path};
  return casesInFolder(path);
}

} // namespace

bool NamedCase::hasSize() const {
  return program ? program->hasSize
                 : text.find("...") != text.npos || text.find("arg") != text.npos;
}

NamedCase namedCase(std::string name, std::string source) {
  NamedCase named{std::move(name), decodeText(std::move(source))};
  try {
    named.program = parseCase(named.text);
  } catch (const CaseError&) {
    named.program.reset(); // Then only the interpreter runs it.
  }
  return named;
}

bool hasWideKeys(const NamedCase& subject, std::int64_t n) {
  if (!subject.program) return false;
  bool wide = false;
  const auto look = [&](const Operation& operation, const Table&) {
    const Value key = normalKey({}, operation.key);
    if (key.kind == Kind::Integer) wide = wide || !std::in_range<std::int32_t>(key.asInteger());
    if (key.kind == Kind::Float)
      wide = wide || static_cast<float>(key.asDouble()) != key.asDouble();
  };
  const auto seenEnough = [&](const Table& table) {
    return wide || effortOf(table.costs()) > kEffortOfASecond;
  };
  try {
    runCase(*subject.program, kRoomyRules, {.n = n, .onOperation = look, .shouldStop = seenEnough});
  } catch (const InputError&) {
    return wide; // It is past a limit of the model.
  }
  return wide;
}

std::vector<NamedCase> loadCases(std::vector<std::filesystem::path> paths,
                                 const std::optional<std::filesystem::path>& corpus) {
  if (corpus) paths.insert(paths.begin(), *corpus);
  std::vector<NamedCase> cases;
  std::set<std::filesystem::path> seen;
  std::set<std::string> names;
  for (const auto& path : paths)
    for (const auto& file : caseFilesIn(path)) {
      if (!seen.insert(std::filesystem::weakly_canonical(file)).second) continue;
      const std::string stem = std::filesystem::path(inputName(file)).stem();
      std::string name = stem;
      for (int number = 2; !names.insert(name).second; ++number)
        name = stem + "-" + std::to_string(number);
      std::string source = readInput(file);
      try {
        cases.push_back(namedCase(name, std::move(source)));
      } catch (const InputError& error) {
        throw InputError(inputName(file) + ": " + error.what());
      }
      std::error_code ignored;
      cases.back().file = file;
      cases.back().isOurs =
          std::filesystem::equivalent(file.parent_path(), corpusFolder(), ignored);
      if (!cases.back().isOurs) cases.back().timing = kThoroughTiming;
    }
  if (corpus) std::ranges::rotate(cases, cases.begin() + std::ssize(caseFilesIn(*corpus)));
  return cases;
}

void requireLua(const NamedCase& subject, const Interpreter& lua) {
  const auto error =
      subject.isOurs || subject.program ? std::nullopt : syntaxError(lua, subject.text);
  if (!error) return;
  constexpr std::string_view kChunk = "case:";
  const std::string file = inputName(subject.file);
  throw InputError(error->starts_with(kChunk) ? file + ":" + error->substr(kChunk.size())
                                              : file + ": " + *error);
}

} // namespace luaadv::real
