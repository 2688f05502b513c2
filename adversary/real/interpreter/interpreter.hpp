#pragma once

#include "adversary/real/interpreter/allocations.hpp"
#include "adversary/real/interpreter/process.hpp"
#include "core/operation.hpp"
#include "core/string_pool.hpp"

#include <filesystem>

namespace luaadv {

/// The interpreter crashed, hung, ran out of memory or raised an error.
class ChildFailure : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// What a table did with a sequence.
struct Trace {
  std::vector<RehashEvent> rehashes; ///< Empty from an interpreter that cannot be watched.
  std::vector<std::uint32_t> order; ///< The final traversal; a key is the number of its last write.
  std::uint64_t peakBytes = 0;
};

/// The same, from the reference table.
Trace modelTrace(const Rules& rules, const Sequence& operations);

struct Timing {
  double seconds = 0;
  std::uint64_t bytes = 0; ///< By `collectgarbage("count")`.
};

std::optional<std::filesystem::path> findOnPath(const std::string& name);

/// The executable that `name` means: a path, or else a name on PATH.
std::optional<std::filesystem::path> findProgram(const std::string& name);

/// A real Lua, always run as a child process.
class Interpreter {
public:
  /// Throws InputError if `name` is missing, or is not Lua.
  Interpreter(const std::string& name, ChildLimits limits);

  const std::string& path() const { return path_; }
  const std::string& version() const { return version_; }
  const ChildLimits& limits() const { return limits_; }
  /// Whether its allocations, and so its rehashes, can be seen.
  bool watchable() const { return layout_.has_value(); }
  const std::string& whyUnwatchable() const { return whyUnwatchable_; }

  /// These two throw ChildFailure.
  std::vector<Trace> trace(std::span<const Sequence> sequences, const StringPool& strings) const;
  Timing time(const std::string& caseText, std::int64_t n) const;

  ChildResult run(const std::string& script, double seconds) const;

private:
  Command command(std::string script, const std::vector<std::string>& arguments,
                  std::string data = {}) const;
  std::string outputOf(const Command& command) const;

  std::string path_;
  ChildLimits limits_;
  bool reservesAddressSpace_ = false;
  std::string version_;
  std::optional<Layout> layout_;
  std::string whyUnwatchable_;
};

} // namespace luaadv
