#include "adversary/real/review/patch.hpp"

#include "adversary/real/process/descriptors.hpp"
#include "adversary/real/process/helper.hpp"
#include "adversary/support/format.hpp"
#include "core/error.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

/// Takes `-3,2` or `+4` off the front of a hunk's heading. An empty range names the line before it.
LineRange takeRange(std::string_view& text) {
  text.remove_prefix(text.find_first_of("-+") + 1);
  const std::size_t first = takeNumber(text);
  const bool hasLength = text.starts_with(',');
  if (hasLength) text.remove_prefix(1);
  const std::size_t length = hasLength ? takeNumber(text) : 1;
  return length == 0 ? LineRange{first, first} : LineRange{first - 1, first - 1 + length};
}

std::vector<Hunk> hunksBetween(const Both<std::string>& texts) {
  if (texts.base == texts.patched) return {};
  const TemporaryFile before(texts.base);
  const TemporaryFile after(texts.patched);
  // The user's settings could change the form of its output.
  const HelperResult diff = runHelper(
      {{"git", "diff", "--no-index", "--text", "--minimal", "-U0", before.path(), after.path()},
       "/",
       {"GIT_CONFIG_GLOBAL=/dev/null", "GIT_CONFIG_NOSYSTEM=1", "GIT_CONFIG_COUNT=0",
        "GIT_CONFIG_PARAMETERS=", "HOME=/", "XDG_CONFIG_HOME=/"}});
  std::vector<Hunk> hunks;
  for (const std::string& line : splitText(diff.output, '\n'))
    if (std::string_view rest = line; line.starts_with("@@ "))
      hunks.push_back({takeRange(rest), takeRange(rest)});
  if (hunks.empty()) throw InputError("git cannot compare the two trees: " + diff.errors);
  return hunks;
}

} // namespace

Patch::Patch(Both<Snapshot> trees) : trees_(std::move(trees)) {
  std::set<std::string> differing;
  for (const Side side : kSides) {
    const auto& others = trees_[side == Side::Base ? Side::Patched : Side::Base].files;
    for (auto& [name, file] : trees_[side].files) {
      const auto other = others.find(name);
      file.isChanged = other == others.end() || !other->second.isSameAs(file);
      if (file.isChanged && isCSource(name)) differing.insert(name);
    }
  }
  for (const std::string& file : differing) compare(file);
}

void Patch::compare(const std::string& file) {
  const FilePatch patch{file, hunksBetween(forBoth([&](Side side) {
                          std::string code;
                          for (const CLine& line : linesOf(side, file)) code += line.code + '\n';
                          return code;
                        }))};
  std::vector<Hunk> withCode;
  for (const Hunk& hunk : patch.hunks) {
    bool hasCode = false;
    for (const Side side : kSides)
      for (const TreeLine& line : linesIn(patch, hunk, side)) {
        if (at(side, line).code.empty()) continue;
        hasCode = true;
        for (const TreeLine& site : sitesOf(side, line))
          if (const std::string& function = at(side, site).function; !function.empty())
            touched_.emplace(site.file, function);
      }
    if (hasCode) withCode.push_back(hunk);
  }
  if (!withCode.empty()) files_.push_back({file, std::move(withCode)});
}

const std::vector<CLine>& Patch::linesOf(Side side, const std::string& file) const {
  const auto [entry, fresh] = scanned_[side].try_emplace(file);
  const auto& files = trees_[side].files;
  if (fresh && isCSource(file) && files.contains(file) &&
      files.at(file).kind != TreeFile::Kind::Link)
    entry->second = scanC(files.at(file).bytes);
  return entry->second;
}

const CLine& Patch::at(Side side, const TreeLine& where) const {
  static const CLine kNone;
  const std::vector<CLine>& lines = linesOf(side, where.file);
  return where.line >= 1 && where.line <= lines.size() ? lines[where.line - 1] : kNone;
}

std::string Patch::partOf(Side side, const TreeLine& where) const {
  const CLine& line = at(side, where);
  const std::string& name = line.macro.empty() ? line.function : line.macro;
  return name.empty() ? where.file : name + " in " + where.file;
}

LineRange Patch::branchOf(Side side, const TreeLine& where) const {
  const std::vector<CLine>& lines = linesOf(side, where.file);
  LineRange branch{where.line - 1, where.line};
  while (branch.begin > 0 && !lines[branch.begin - 1].isCondition) --branch.begin;
  while (branch.end < lines.size() && !lines[branch.end].isCondition) ++branch.end;
  return branch;
}

const Patch::Uses& Patch::macroUses(Side side) const {
  if (macroUses_[side]) return *macroUses_[side];
  Uses& uses = macroUses_[side].emplace();
  for (const auto& [name, file] : trees_[side].files)
    for (const CLine& line : linesOf(side, name))
      if (!line.macro.empty()) uses[line.macro];
  for (const auto& [name, file] : trees_[side].files)
    for (std::uint32_t number = 0; const CLine& line : linesOf(side, name)) {
      ++number;
      for (const std::string_view word : identifiersIn(line.code))
        if (const auto macro = uses.find(word); macro != uses.end())
          macro->second.push_back({name, number});
    }
  return uses;
}

std::vector<TreeLine> Patch::sitesOf(Side side, const TreeLine& where) const {
  std::vector<TreeLine> sites;
  std::set<std::string> followed;
  for (std::vector<TreeLine> open = {where}; !open.empty();) {
    const TreeLine line = open.back();
    open.pop_back();
    if (const std::string& macro = at(side, line).macro; macro.empty())
      sites.push_back(line);
    else if (followed.insert(macro).second)
      std::ranges::copy(macroUses(side).at(macro), std::back_inserter(open));
  }
  return sites;
}

bool Patch::defines(Side side, const std::string& file, const std::string& function) const {
  return std::ranges::count(linesOf(side, file), function, &CLine::function) > 0;
}

std::vector<TreeLine> Patch::definitionOf(Side side, std::string_view name) const {
  const auto uses = macroUses(side).find(name);
  std::vector<TreeLine> lines;
  if (uses != macroUses(side).end())
    std::ranges::copy_if(uses->second, std::back_inserter(lines),
                         [&](const TreeLine& line) { return at(side, line).macro == name; });
  return lines;
}

std::vector<TreeLine> linesIn(const FilePatch& patch, const Hunk& hunk, Side side) {
  std::vector<TreeLine> lines;
  const auto [begin, end] = side == Side::Base ? hunk.removed : hunk.added;
  for (std::size_t at = begin; at < end; ++at)
    lines.push_back({patch.file, static_cast<std::uint32_t>(at + 1)});
  return lines;
}

} // namespace luaadv::real
