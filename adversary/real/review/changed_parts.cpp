#include "adversary/real/review/changed_parts.hpp"

#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

constexpr const char* kNeverCompiled =
    "this build never compiles the change; give --build a command that does";

/// `ltests.c`, `tests/Table.cpp` or `Table.test.cpp`
bool isATest(const std::filesystem::path& file) {
  constexpr std::array kNames = {"test", "tests", "testes", "ltests"};
  return file.stem().extension() == ".test" || std::ranges::any_of(file, [&](const auto& step) {
           return std::ranges::count(kNames, step.stem().string()) > 0;
         });
}

struct PartReach {
  bool ran = false;
  bool isTested = false;
};

/// What is true of any of its lines, for each part that has one which `counts`.
std::map<std::string, PartReach> ranByPart(const Patch& patch, const PatchCoverage& coverage,
                                           auto counts) {
  std::map<std::string, PartReach> parts;
  for (const ChangedLine& line : coverage.lines) {
    if (!counts(line)) continue;
    PartReach& part = parts[patch.partOf(line.side, line.where)];
    part = {part.ran || line.ran(),
            part.isTested || (line.isTested && !line.patchedBlocks.empty())};
  }
  return parts;
}

} // namespace

ChangedParts::ChangedParts(const Patch& patch, const Builder& builder, Verdict& verdict)
    : patch_(patch), builder_(builder), verdict_(verdict) {
  const auto add = [&](Side side, const std::vector<TreeLine>& lines) {
    bool added = false;
    for (const TreeLine& where : lines)
      if (const CLine& line = patch.at(side, where); !line.code.empty() && !line.isCondition) {
        lines_[patch.partOf(side, where)].emplace_back(side, where);
        added = true;
      }
    return added;
  };
  for (const FilePatch& file : patch.files())
    for (const Hunk& hunk : file.hunks)
      if (!add(Side::Patched, linesIn(file, hunk, Side::Patched)))
        add(Side::Base, linesIn(file, hunk, Side::Base));
  for (const auto& [part, lines] : lines_) {
    verdict.ask({part});
    unanswered_.insert(part);
  }
}

bool ChangedParts::wasCompiled(Side side, const TreeLine& where) const {
  const Snapshot& tree = patch_.tree(side);
  const auto [begin, end] = patch_.branchOf(side, where);
  return std::ranges::any_of(std::array{Flavour::Plain, Flavour::Sanitized}, [&](Flavour flavour) {
    try {
      const auto* kept = builder_.build(tree, flavour).linesCompiled(tree, where.file);
      if (kept == nullptr) return false;
      const auto first = kept->upper_bound(static_cast<std::uint32_t>(begin));
      return first != kept->end() && *first <= end;
    } catch (const BuildFailure&) {
      return false; // The question of correctness tells of that.
    }
  });
}

bool ChangedParts::isGone(Side side, const TreeLine& where) const {
  const std::string& function = patch_.at(side, where).function;
  if (side == Side::Patched || function.empty() ||
      patch_.defines(Side::Patched, where.file, function))
    return false;
  return std::ranges::any_of(lines_.at(patch_.partOf(side, where)),
                             [&](const auto& one) { return wasCompiled(one.first, one.second); });
}

void ChangedParts::holdToTheBuilds(bool sameMachineCode) {
  const auto plain =
      forBoth([&](Side side) { return &builder_.build(patch_.tree(side), Flavour::Plain); });
  for (const auto& [part, lines] : lines_) {
    const auto& [side, first] = lines[0];
    // The rest of a repository may be another program's.
    if (first.file.starts_with("../") &&
        plain[side]->linesCompiled(patch_.tree(side), first.file) == nullptr)
      verdict_.answer({part}, Answer::moot("it is no part of this build"));
    else if (std::ranges::all_of(lines, [&](const auto& one) {
               return wasCompiled(one.first, one.second) || isGone(one.first, one.second);
             }))
      continue;
    else
      verdict_.answer({part}, isATest(first.file)
                                  ? Answer::moot("it is a test that this build leaves out")
                                  : Answer::open(kNeverCompiled));
    unanswered_.erase(part);
  }
  for (const Side side : kSides)
    for (const auto& [name, file] : patch_.tree(side).files) {
      if (!file.isChanged) continue;
      const Snapshot& tree = patch_.tree(side);
      const std::string live = (tree.origin / tree.folder / name).lexically_normal();
      if (plain.base->compilation.lines.contains(live) ||
          plain.patched->compilation.lines.contains(live))
        verdict_.answer({name}, Answer::open("the build reads it from your own tree, and not from "
                                             "each side's copy; name it by a relative path"));
      // No preprocessor is seen to read these, so only other machine code shows that they were
      // built.
      constexpr std::array kAssembly = {".s", ".S", ".asm", ".dasc"};
      if (sameMachineCode && !name.starts_with("../") &&
          std::ranges::count(kAssembly, std::filesystem::path(name).extension().string()) > 0)
        verdict_.answer({name}, Answer::open(kNeverCompiled));
    }
  std::vector<std::string> flags;
  std::ranges::set_symmetric_difference(plain.base->compilation.overridden,
                                        plain.patched->compilation.overridden,
                                        std::back_inserter(flags));
  if (!flags.empty())
    verdict_.answer({joined(flags, " ")},
                    Answer::open("the patch changes a flag that `review` takes out; build both "
                                 "sides yourself, and compare them with `check`"));
}

void ChangedParts::holdToCosts(const PatchCoverage& coverage) {
  for (const auto& [part, reach] :
       ranByPart(patch_, coverage, [](const ChangedLine&) { return true; })) {
    verdict_.answer({part},
                    reach.ran ? Answer::passed()
                    : reach.isTested
                        ? Answer::open("it is tested, but its cost was not measured; add a "
                                       "case that runs its changed lines")
                        : Answer::open("none of its changed lines ran; add a case that runs them"));
    unanswered_.erase(part);
  }
}

void ChangedParts::holdToTrials(const PatchCoverage& coverage, const Correctness& correctness,
                                const std::set<std::uint32_t>& byOwnTests) {
  if (!correctness.testedApart) return;
  const Answer hidden =
      Answer::open("the base has faults of its own, and the trials that were left out for those "
                   "may be the ones to test it; give --test, or take a base without them");
  if (coverage.lines.empty() && byOwnTests.empty()) verdict_.answer({"correctness"}, hidden);
  PatchCoverage apart = coverage;
  for (ChangedLine& line : apart.lines)
    line.isTested = line.isAmong(*correctness.testedApart) || line.isAmong(byOwnTests);
  for (const auto& [part, reach] : ranByPart(
           patch_, apart, [](const ChangedLine& line) { return !line.patchedBlocks.empty(); }))
    if (!reach.isTested) verdict_.answer({part}, hidden);
}

std::vector<std::string> ChangedParts::names() const {
  return mapped(lines_, [](const auto& entry) { return entry.first; });
}

bool ChangedParts::mayHaveAssertions() const {
  return std::ranges::any_of(unanswered_, [&](const std::string& part) {
    const auto& [side, where] = lines_.at(part)[0];
    return part != where.file;
  });
}

void ChangedParts::holdToAssertions(const PatchCoverage& checked) {
  std::set<std::uint32_t> newBlocks;
  for (const auto& blocks : checked.functions) newBlocks.insert(blocks.begin(), blocks.end());
  const auto ran = ranByPart(patch_, checked, [&](const ChangedLine& line) {
    return line.side == Side::Patched && std::ranges::any_of(line.blocks, [&](std::uint32_t at) {
             return newBlocks.contains(at);
           });
  });
  for (const std::string& part : std::exchange(unanswered_, {}))
    verdict_.answer({part}, !ran.contains(part) || ran.at(part).ran || ran.at(part).isTested
                                ? Answer::passed()
                                : Answer::open("no case ran its changed lines with assertions on; "
                                               "add one that does"));
}

} // namespace luaadv::real
