#include "adversary/real/review/coverage.hpp"

#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

using BlocksByLine = std::map<TreeLine, std::vector<std::uint32_t>>;

BlocksByLine blocksByLine(const ObjectMap& map, const Snapshot& tree) {
  const auto files = mapped(map.files, [&](const std::string& file) { return tree.keyOf(file); });
  BlocksByLine blocks;
  for (std::uint32_t at = 0; at < map.blocks.size(); ++at)
    for (const auto& share : map.blocks[at].lines)
      blocks[{files[share.file], share.line}].push_back(at);
  return blocks;
}

std::vector<std::vector<std::uint32_t>> newFunctions(const BlockCounters& counters) {
  std::set<std::string> old;
  for (const BasicBlock& block : counters.base->map().blocks) old.insert(block.function);
  std::map<std::string, std::vector<std::uint32_t>> fresh;
  for (std::uint32_t at = 0; const BasicBlock& block : counters.patched->map().blocks) {
    if (!old.contains(block.function)) fresh[block.function].push_back(at);
    ++at;
  }
  return mapped(fresh, [](const auto& entry) { return entry.second; });
}

/// The blocks of the nearest line with code on either side of a gap, within that function.
std::vector<std::uint32_t> blocksAround(const Patch& patch, const BlocksByLine& blocks,
                                        const TreeLine& gap, const std::string& function) {
  std::vector<std::uint32_t> around;
  const auto add = [&](BlocksByLine::const_iterator line) {
    if (line->first.file == gap.file && patch.at(Side::Patched, line->first).function == function)
      around.insert(around.end(), line->second.begin(), line->second.end());
  };
  const auto after = blocks.upper_bound(gap);
  if (after != blocks.begin()) add(std::prev(after));
  if (after != blocks.end()) add(after);
  return around;
}

} // namespace

bool ChangedLine::isAmong(const std::set<std::uint32_t>& run) const {
  return patchedBlocks.empty() ||
         std::ranges::any_of(patchedBlocks, [&](std::uint32_t at) { return run.contains(at); });
}

std::size_t PatchCoverage::linesTested() const {
  return static_cast<std::size_t>(std::ranges::count_if(lines, &ChangedLine::isTested));
}

void PatchCoverage::markTested(const std::set<std::uint32_t>& run) {
  for (ChangedLine& line : lines) line.isTested = line.isTested || line.isAmong(run);
}

std::size_t PatchCoverage::linesRun() const {
  return static_cast<std::size_t>(std::ranges::count_if(lines, &ChangedLine::ran));
}

PatchAim PatchCoverage::aim() const {
  PatchAim aim;
  for (const ChangedLine& line : lines)
    std::ranges::copy(line.patchedBlocks, std::back_inserter(aim.changed));
  for (const auto& blocks : functions) std::ranges::copy(blocks, std::back_inserter(aim.near));
  return aim;
}

void PatchCoverage::update(const BlockCounters& counters) {
  const auto reach = forBoth([&](Side side) { return counters[side]->executionOfBlocks(); });
  const auto bestOf = [&](Side side, const std::vector<std::uint32_t>& blocks) {
    return reach[side]
                [std::ranges::max(blocks, {}, [&](std::uint32_t at) { return reach[side][at]; })];
  };
  for (ChangedLine& line : lines) line.execution = bestOf(line.side, line.blocks);
  functionsRun = static_cast<std::size_t>(std::ranges::count_if(functions, [&](const auto& blocks) {
    return bestOf(Side::Patched, blocks) != Execution::Never;
  }));
}

PatchCoverage coverageOf(const Patch& patch, const BlockCounters& counters) {
  const auto blocks =
      forBoth([&](Side side) { return blocksByLine(counters[side]->map(), patch.tree(side)); });
  PatchCoverage coverage{.functions = newFunctions(counters)};
  const auto add = [&](Side side, const FilePatch& file, const Hunk& hunk) {
    const std::size_t before = coverage.lines.size();
    for (const TreeLine& where : linesIn(file, hunk, side)) {
      if (patch.at(side, where).code.empty()) continue;
      ChangedLine line{side, where};
      for (const TreeLine& site : patch.sitesOf(side, where))
        if (const auto there = blocks[side].find(site); there != blocks[side].end())
          std::ranges::copy(there->second, std::back_inserter(line.blocks));
      const TreeLine gap{file.file, static_cast<std::uint32_t>(hunk.added.begin)};
      line.patchedBlocks =
          side == Side::Patched ? line.blocks
          : patch.at(side, where).macro.empty()
              ? blocksAround(patch, blocks.patched, gap, patch.at(side, where).function)
              : coverage.aim().near;
      if (!line.blocks.empty()) coverage.lines.push_back(std::move(line));
    }
    return coverage.lines.size() > before;
  };
  for (const FilePatch& file : patch.files())
    for (const Hunk& hunk : file.hunks)
      if (!add(Side::Patched, file, hunk)) add(Side::Base, file, hunk);
  coverage.update(counters);
  return coverage;
}

} // namespace luaadv::real
