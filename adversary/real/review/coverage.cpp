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

} // namespace

std::size_t PatchCoverage::linesRun() const {
  return static_cast<std::size_t>(std::ranges::count_if(lines, &ChangedLine::ran));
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
  const auto add = [&](Side side, const std::vector<TreeLine>& lines) {
    const std::size_t before = coverage.lines.size();
    for (const TreeLine& where : lines) {
      if (patch.at(side, where).code.empty()) continue;
      ChangedLine line{side, where};
      for (const TreeLine& site : patch.sitesOf(side, where))
        if (const auto there = blocks[side].find(site); there != blocks[side].end())
          std::ranges::copy(there->second, std::back_inserter(line.blocks));
      if (!line.blocks.empty()) coverage.lines.push_back(std::move(line));
    }
    return coverage.lines.size() > before;
  };
  for (const FilePatch& file : patch.files())
    for (const Hunk& hunk : file.hunks)
      if (!add(Side::Patched, linesIn(file, hunk, Side::Patched)))
        add(Side::Base, linesIn(file, hunk, Side::Base));
  coverage.update(counters);
  return coverage;
}

} // namespace luaadv::real
