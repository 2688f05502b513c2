#pragma once

#include "adversary/real/interpreter/interpreter.hpp"
#include "adversary/real/interpreter/time_plan.hpp"
#include "core/case/case.hpp"

namespace luaadv {

struct NamedCase {
  std::string name;
  std::string text;            ///< Decoded, as any Lua can load it.
  std::optional<Case> program; ///< If it keeps to the subset that the model reads.
  LadderPlan timing = kQuickTiming;

  /// Whether it may read a size.
  bool hasSize() const;
};

NamedCase namedCase(std::string name, std::string source);

/// The cases in these files and folders, named after their files, then those of the corpus. The
/// corpus keeps its names whatever is added, so that baselines stay comparable. Throws InputError,
/// also for a file that neither the model nor `lua` can read.
std::vector<NamedCase> loadCases(std::vector<std::filesystem::path> paths,
                                 const std::optional<std::filesystem::path>& corpus,
                                 const Interpreter& lua);

} // namespace luaadv
