// A profile as a file, and what has changed since it was saved.
#pragma once

#include "adversary/real/profile/diagnosis.hpp"

namespace luaadv::real {

struct SavedSite : SourceLine {
  std::string cause; ///< By name, since a later release may know more.
  std::string text;  ///< Of its line.
  std::string table;
  std::string function;
  bool slow = false;
  double seconds = 0;
  std::uint64_t bytes = 0;
};

struct SavedProfile {
  std::string interpreter;
  double seconds = 0;
  double longestPause = 0;
  std::uint64_t peakBytes = 0;
  std::vector<SavedSite> sites;

  static SavedProfile of(const ProgramDiagnosis& diagnosis);
  /// Throws InputError, with the file's name and the cause.
  static SavedProfile parse(std::string text, const std::string& file);
  std::string text() const;
};

/// A site in the saved profile, in the new one, or in both.
struct SiteChange {
  std::optional<SavedSite> before;
  std::optional<SavedSite> after;
};

/// Sites are paired by their cause, text and table, since an edit moves their lines.
std::vector<SiteChange> changesBetween(const SavedProfile& before, const SavedProfile& after);

} // namespace luaadv::real
