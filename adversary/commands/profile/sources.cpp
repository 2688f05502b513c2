#include "adversary/commands/profile/sources.hpp"

#include "adversary/support/format.hpp"

#include <set>

namespace luaadv::commands {
namespace {

/// Enough to show the function around a line.
constexpr std::size_t kLinesAround = 12;
/// Generated code can have a whole file on one line.
constexpr std::size_t kLongestShownLine = 200;
constexpr std::size_t kLongestLineInRow = 44;
constexpr std::int32_t kMostLinesOfLoop = 6;
constexpr double kLeastNotedShare = 0.01;

std::string shownLine(const std::string& line, std::size_t longest = kLongestShownLine) {
  if (line.size() <= longest) return line;
  std::size_t end = longest;
  while (end > 0 && (static_cast<unsigned char>(line[end]) & 0xC0U) == 0x80) --end;
  return line.substr(0, end) + " ...";
}

SourceView viewOf(const std::string& source, const ProgramDiagnosis& diagnosis) {
  const std::vector<std::string>& lines = diagnosis.files->file(source).lines;
  std::set<std::size_t> shown;
  const auto show = [&](const SourceLine& place) {
    const auto line = static_cast<std::size_t>(place.line);
    for (std::size_t near = line - std::min(line - 1, kLinesAround);
         place.source == source && near <= std::min(line + kLinesAround, lines.size()); ++near)
      shown.insert(near);
  };
  // A line with a site has that site's share, and the rest of a loop has none of its own.
  std::map<std::int32_t, Phrase> notes;
  for (const Site& site : diagnosis.sites) {
    show(site);
    if (!site.callers.empty()) show(site.callers[0]);
    if (site.source != source) continue;
    Phrase& note = notes.try_emplace(site.line, "", toneOf(site.severity)).first->second;
    note.text += (note.text.empty() ? "" : ", ") + causeName(site.cause) +
                 (site.share >= kLeastNotedShare ? " " + percentText(site.share) : "");
    for (std::int32_t line = site.line + 1; line <= site.lastLine; ++line)
      notes.try_emplace(line, "", toneOf(site.severity));
  }
  for (const auto& [place, seconds] : diagnosis.lineSeconds)
    if (place.source == source && seconds >= kLeastNotedShare * diagnosis.seconds)
      notes.try_emplace(place.line, percentText(seconds / diagnosis.seconds));
  SourceView view;
  for (const std::size_t number : shown)
    view.lines.push_back(
        {number, shownLine(lines[number - 1]), notes[static_cast<std::int32_t>(number)]});
  return view;
}

} // namespace

Tone toneOf(Severity severity) {
  if (severity == Severity::Unexplained) return Tone::Plain;
  return severity == Severity::Slow ? Tone::Bad : Tone::Warning;
}

std::string sourceOf(const SourceFiles& files, const Site& site) {
  const SourceFile& file = files.file(site.source);
  const auto first = file.lineAt(site.line);
  if (!first) return "";
  const auto whole = [&](std::int32_t line) {
    return file.lines.at(static_cast<std::size_t>(line) - 1);
  };
  const std::string indentation =
      whole(site.line).substr(0, whole(site.line).size() - first->size());
  std::string text = shownLine(*first);
  for (std::int32_t line = site.line + 1;
       line <= std::min(site.lastLine, site.line + kMostLinesOfLoop - 1); ++line)
    text += "\n" + shownLine(whole(line).substr(
                       whole(line).starts_with(indentation) ? indentation.size() : 0));
  return text;
}

std::string briefSource(const SourceFiles& files, const SourceLine& line) {
  return shownLine(files.file(line.source).lineAt(line.line).value_or(""), kLongestLineInRow);
}

void addSourceViews(Document& document, const ProgramDiagnosis& diagnosis) {
  std::set<std::string> sources;
  for (const Site& site : diagnosis.sites) {
    sources.insert(site.source);
    if (!site.callers.empty()) sources.insert(site.callers[0].source);
  }
  for (const std::string& source : sources) {
    if (diagnosis.files->file(source).lines.empty()) continue;
    document.add(Heading{shortPath(source)}, Document::Medium::Page);
    document.add(viewOf(source, diagnosis), Document::Medium::Page);
  }
}

} // namespace luaadv::commands
