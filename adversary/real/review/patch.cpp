#include "adversary/real/review/patch.hpp"

#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv {

Patch::Patch(Both<Snapshot> trees) : trees_(std::move(trees)) {
  std::set<std::string> differing;
  for (const Side side : kSides) {
    const auto& others = trees_[side == Side::Base ? Side::Patched : Side::Base].files;
    for (const auto& [name, file] : trees_[side].files)
      if (const auto other = others.find(name);
          isCSource(name) && (other == others.end() || other->second != file))
        differing.insert(name);
  }
  for (const std::string& file : differing) compare(file);
}

void Patch::compare(const std::string& file) {
  const auto code = forBoth([&](Side side) {
    return mapped(linesOf(side, file),
                  [](const CLine& line) { return std::string_view(line.code); });
  });
  const FilePatch patch{file, hunksBetween(code.base, code.patched)};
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
  if (fresh && isCSource(file) && files.contains(file)) entry->second = scanC(files.at(file).bytes);
  return entry->second;
}

const CLine& Patch::at(Side side, const TreeLine& where) const {
  static const CLine kNone;
  const std::vector<CLine>& lines = linesOf(side, where.file);
  return where.line >= 1 && where.line <= lines.size() ? lines[where.line - 1] : kNone;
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

std::vector<TreeLine> linesIn(const FilePatch& patch, const Hunk& hunk, Side side) {
  std::vector<TreeLine> lines;
  const auto [begin, end] = side == Side::Base ? hunk.removed : hunk.added;
  for (std::size_t at = begin; at < end; ++at)
    lines.push_back({patch.file, static_cast<std::uint32_t>(at + 1)});
  return lines;
}

} // namespace luaadv
