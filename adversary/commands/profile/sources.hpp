// The text of the lines that a profile names.
#pragma once

#include "adversary/present/document.hpp"
#include "adversary/real/profile/diagnosis.hpp"

namespace luaadv::commands {

Tone toneOf(Severity severity);

/// Its line, or the lines of its loop. Empty if the file cannot be read.
std::string sourceOf(const SourceFiles& files, const Site& site);
/// As much of a line as a row has room for.
std::string briefSource(const SourceFiles& files, const SourceLine& line);
/// For the page: each file's hot lines and their callers, among their neighbours.
void addSourceViews(Document& document, const ProgramDiagnosis& diagnosis);

} // namespace luaadv::commands
