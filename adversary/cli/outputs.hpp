#pragma once

#include "adversary/cli/arguments.hpp"
#include "adversary/model/smt/solver.hpp"

#include <filesystem>

namespace luaadv::cli {

// clang-format off
inline constexpr Flag kOutFlag{.name = "--out", .argument = "DIR", .help = "where to write cases",
    .fallback = "findings", .takes = Takes::OutputFolder};
inline constexpr Flag kSmt2Flag{.name = "--smt2", .argument = "DIR",
    .help = "write the queries, for another solver to check", .takes = Takes::OutputFolder,
    .writes = FileKind::Query};
// clang-format on

/// The files that a command writes. A path that the user named is checked before any work is done.
/// After that a failure to write does not throw, since the result would be lost with it: it is
/// reported at the end.
class Outputs {
public:
  explicit Outputs(const Arguments& arguments);

  /// To the file that --out names, or else as `stem.lua` in its folder.
  SavedCase saveCase(const std::string& stem, std::string text,
                     const std::filesystem::path& usualFolder = kOutFlag.fallback);
  /// Does nothing unless `flag` was given.
  void write(const Flag& flag, const std::function<std::string()>& text);
  /// The same for a baseline or a saved profile. `objection` is a reason not to trust this run; if
  /// there is one, an existing file is left as it is.
  void save(const Flag& flag, const std::optional<std::string>& objection,
            const std::function<std::string()>& text);
  /// Whether `flag` names a file that holds just these bytes, by whatever name they were read.
  bool wouldReplace(const Flag& flag, const std::string& bytes) const;
  /// As `write`, for --smt2, and says so in the report.
  void saveQueries(const std::vector<Query>& queries, Report& report);

  const std::vector<SavedCase>& unsaved() const { return unsaved_; }
  /// Leaves a question open for each path that the user named and that could not be written.
  /// Returns messages about the default paths that failed.
  std::vector<std::string> addFailuresTo(Verdict& verdict) const;

private:
  /// `writing` returns the path that it wrote.
  std::optional<std::string> attempt(const Flag& flag,
                                     const std::function<std::filesystem::path()>& writing);

  const Arguments& arguments_;
  std::vector<SavedCase> unsaved_;
  std::map<std::string_view, std::string> failures_; ///< The first of each flag.
};

/// `5.4-churn-work`, for the names of files.
std::string stemFor(const Game& game);

} // namespace luaadv::cli
