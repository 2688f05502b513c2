// The text of the lines that a profile names.
#pragma once

#include "adversary/present/document.hpp"
#include "adversary/real/profile/diagnosis.hpp"

namespace luaadv {

/// `46%`
std::string percentText(double share);
Tone toneOf(Severity severity);

class Sources {
public:
  /// Reads the files that have sites. One that cannot be read is left out.
  explicit Sources(const ProgramDiagnosis& diagnosis);

  std::optional<std::string> lineOf(const Site& site) const;
  /// For the page: each file's hot lines among their neighbours.
  void addViews(Document& document) const;

private:
  SourceView viewOf(const std::string& source, const std::vector<std::string>& lines) const;

  const ProgramDiagnosis& diagnosis_;
  std::map<std::string, std::vector<std::string>> files_;
};

} // namespace luaadv
