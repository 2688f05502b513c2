#pragma once

#include "adversary/cli/arguments.hpp"
#include "adversary/model/smt/solver.hpp"

#include <filesystem>

namespace luaadv {

// clang-format off
inline constexpr Flag kOutFlag{.name = "--out", .argument = "DIR", .help = "where to write cases",
    .fallback = "findings", .takes = Takes::OutputFolder};
inline constexpr Flag kSmt2Flag{.name = "--smt2", .argument = "DIR",
    .help = "write the queries, for another solver to check", .takes = Takes::OutputFolder};
// clang-format on

/// The files that a command writes. A place that the user named is checked before any work is
/// done. After that no failure throws, since it would cost the result: it is kept to be told last.
class Outputs {
public:
  explicit Outputs(const Arguments& arguments);

  /// To the file that --out names, or else as `stem.lua` in its folder.
  SavedCase saveCase(const std::string& stem, std::string text,
                     const std::filesystem::path& usualFolder = kOutFlag.fallback);
  /// Does nothing unless `flag` was given.
  void write(const Flag& flag, const std::function<std::string()>& text);
  /// Likewise for --smt2, and says so in the report.
  void saveQueries(const std::vector<Query>& queries, Report& report);

  const std::vector<SavedCase>& unsaved() const { return unsaved_; }
  /// The first failure of each flag, with what to do about it.
  const std::map<std::string_view, std::string>& failures() const { return failures_; }
  /// Whether a place that the user named could not be written.
  bool failedAsked() const;

private:
  /// `writing` returns the path that it wrote.
  std::optional<std::string> attempt(const Flag& flag,
                                     const std::function<std::filesystem::path()>& writing);

  const Arguments& arguments_;
  std::vector<SavedCase> unsaved_;
  std::map<std::string_view, std::string> failures_;
};

/// `5.4-churn-work`, for the names of files.
std::string stemFor(const Game& game);

} // namespace luaadv
