#include "tests/support/mutations.hpp"

#include "adversary/real/review/c_source.hpp"
#include "adversary/support/format.hpp"
#include "core/random.hpp"

#include <algorithm>
#include <cctype>
#include <span>

namespace luaadv::tests {
namespace {

constexpr std::array<std::string_view, 5> kTableFiles = {"ltable", "ltablib", "lj_tab", "lib_table",
                                                         "ltablelib"};
constexpr std::array<std::string_view, 7> kFilesThatUseTables = {
    "lvm", "lapi", "lgc", "lvmutils", "lj_api", "lj_gc", "lj_meta"};

using Swap = std::pair<std::string_view, std::string_view>;
constexpr std::array<Swap, 6> kRelations = {
    {{"<", "<="}, {"<=", "<"}, {">", ">="}, {">=", ">"}, {"==", "!="}, {"!=", "=="}}};
constexpr std::array<Swap, 10> kNarrowerTypes = {{{"int", "short"},
                                                  {"unsigned", "unsigned short"},
                                                  {"size_t", "unsigned"},
                                                  {"lua_Integer", "int"},
                                                  {"lua_Unsigned", "unsigned"},
                                                  {"lua_Number", "float"},
                                                  {"double", "float"},
                                                  {"int32_t", "int16_t"},
                                                  {"uint32_t", "uint16_t"},
                                                  {"MSize", "uint16_t"}}};

bool isInAWord(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

/// Words, numbers, quoted text, runs of the signs that relations are made of, and single others.
std::vector<std::string> tokensOf(const std::string& code) {
  const auto isSign = [](char letter) {
    return std::string_view("<>=!-").find(letter) != std::string_view::npos;
  };
  std::vector<std::string> tokens;
  for (std::size_t at = 0, end = 0; at < code.size(); at = end) {
    const char first = code[at];
    end = at + 1;
    if (first == '"' || first == '\'') {
      while (end < code.size() && code[end] != first) end += code[end] == '\\' ? 2 : 1;
      ++end;
    }
    while (end < code.size() &&
           ((isInAWord(first) && isInAWord(code[end])) || (isSign(first) && isSign(code[end]))))
      ++end;
    tokens.push_back(code.substr(at, end - at));
  }
  return tokens;
}

std::vector<std::string> replacementsOf(std::span<const std::string> rest, Slip slip) {
  const std::string& token = rest[0];
  if (slip == Slip::Constant) {
    const std::size_t digits = std::min(token.find_first_not_of("0123456789"), token.size());
    if (digits == 0 || token.find_first_not_of("uUlL", digits) != token.npos) return {};
    return {"(" + token + " + 1)", "(" + token + " - 1)"};
  }
  // In `unsigned int` it is the second word that narrows.
  if (token == "unsigned" && rest.size() > 2 && (rest[2] == "int" || rest[2] == "char")) return {};
  for (const auto& [from, to] :
       slip == Slip::Type ? std::span<const Swap>(kNarrowerTypes) : kRelations)
    if (token == from) return {std::string(to)};
  return {};
}

bool namesATable(const std::string& code) {
  return std::ranges::any_of(identifiersIn(code), [](std::string_view name) {
    return name == "Table" || name == "LuaTable" || name == "GCtab" || name == "Node" ||
           name == "hvalue" || name.starts_with("luaH_") || name.starts_with("lj_tab_") ||
           name.starts_with("luaV_fast") || name.starts_with("luaV_finishfast") ||
           name == "luaV_finishget" || name == "luaV_finishset";
  });
}

bool startsACase(const std::string& code) {
  return code.starts_with("vmcase(") || code.starts_with("case ") || code.starts_with("default:");
}

/// The places of the lines of the table code.
std::vector<std::size_t> tableCodeIn(const std::vector<CLine>& lines, bool whole) {
  std::vector<std::size_t> found;
  for (std::size_t first = 0, end = 0; first < lines.size(); first = end) {
    const auto belongs = [&](const CLine& line) {
      return line.function == lines[first].function && line.macro == lines[first].macro &&
             (whole || !startsACase(line.code));
    };
    for (end = first + 1; end < lines.size() && belongs(lines[end]);) ++end;
    const auto part = std::span(lines).subspan(first, end - first);
    if (lines[first].function.empty() && lines[first].macro.empty()) continue;
    if (whole || std::ranges::any_of(part, namesATable, &CLine::code))
      for (std::size_t at = first; at < end; ++at) found.push_back(at);
  }
  return found;
}

/// Or replacing the line would lose the start or the end of a comment.
bool holdsItsComments(const std::string& line) {
  const std::size_t opened = line.rfind("/*");
  const std::size_t closed = line.rfind("*/");
  return (opened == line.npos) == (closed == line.npos) && opened <= closed &&
         line.find("/*") <= line.find("*/");
}

} // namespace

std::string Mutation::appliedTo(const std::string& text) const {
  std::vector<std::string> lines = splitText(text, '\n');
  lines.at(line - 1) = after;
  return joined(lines, "\n") + "\n";
}

std::vector<std::string> slipsIn(const std::string& code, Slip slip) {
  if (code.starts_with('#') && !code.starts_with("#define")) return {};
  if (slip == Slip::Statement) {
    const bool isWhole = code.ends_with(';') && isInAWord(code[0] == '*' ? 'x' : code[0]) &&
                         std::ranges::count(code, '(') == std::ranges::count(code, ')');
    return isWhole ? std::vector<std::string>{";"} : std::vector<std::string>();
  }
  const std::vector<std::string> tokens = tokensOf(code);
  std::vector<std::string> slips;
  for (std::size_t at = 0; at < tokens.size(); ++at)
    for (const std::string& replacement : replacementsOf(std::span(tokens).subspan(at), slip)) {
      std::vector<std::string> changed = tokens;
      changed[at] = replacement;
      slips.push_back(joined(changed, ""));
    }
  return slips;
}

std::vector<Mutation> mutationsOf(const Snapshot& tree, std::uint64_t seed) {
  Random random(seed);
  std::vector<Mutation> all;
  for (const auto& [name, file] : tree.files) {
    const std::string stem = std::filesystem::path(name).stem();
    const bool whole = std::ranges::count(kTableFiles, stem) > 0;
    if (name.starts_with("../") || !isCSource(name) ||
        (!whole && std::ranges::count(kFilesThatUseTables, stem) == 0))
      continue;
    const std::vector<CLine> lines = scanC(file.bytes);
    const std::vector<std::string> originals = splitText(file.bytes, '\n');
    for (const std::size_t at : tableCodeIn(lines, whole)) {
      const std::string& code = lines[at].code;
      if (code.empty() || !holdsItsComments(originals.at(at))) continue;
      std::array slips = {Slip::Relation, Slip::Constant, Slip::Statement, Slip::Type};
      random.shuffle(slips);
      for (const Slip slip : slips)
        if (const std::vector<std::string> ways = slipsIn(code, slip); !ways.empty()) {
          all.push_back({name, at + 1, slip, code, random.pick(ways)});
          break;
        }
    }
  }
  random.shuffle(all);
  return all;
}

} // namespace luaadv::tests
