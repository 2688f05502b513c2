// Loads the cases that `check` and `review` run on real interpreters.
#pragma once

#include "adversary/real/interpreter/interpreter.hpp"
#include "adversary/real/interpreter/time_plan.hpp"
#include "core/case/case.hpp"
#include "core/rules.hpp"

namespace luaadv::real {

struct NamedCase {
  std::string name;
  std::string text;            ///< Decoded, as any Lua can load it.
  std::optional<Case> program; ///< If it keeps to the subset that the model reads.
  LadderPlan timing = kQuickTiming;
  std::filesystem::path file; ///< Empty if it was bred.
  bool isOurs = false; ///< From the corpus or from a hunt, so it is known to leave nothing behind.

  /// Whether it may read a size.
  bool hasSize() const;
};

/// Rules under which no case is slow. They serve to list a case's operations, which do not depend
/// on the rules.
inline constexpr Rules kRoomyRules{.headroom = {1, 1}, .numberHash = NumberHash::Typed};

NamedCase namedCase(std::string name, std::string source);

/// Whether the model finds a key at this size that does not fit a 32-bit integer or float.
bool hasWideKeys(const NamedCase& subject, std::int64_t n);

/// The cases in these files and folders, named after their files, then those of the corpus. The
/// corpus keeps its names whatever is added, so that baselines stay comparable. Throws InputError.
std::vector<NamedCase> loadCases(std::vector<std::filesystem::path> paths,
                                 const std::optional<std::filesystem::path>& corpus);

/// Throws InputError for a user's case that neither the model nor `lua` can read.
void requireLua(const NamedCase& subject, const Interpreter& lua);

} // namespace luaadv::real
