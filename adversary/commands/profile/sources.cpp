#include "adversary/commands/profile/sources.hpp"

#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "core/error.hpp"

#include <cmath>
#include <set>

namespace luaadv {
namespace {

/// Enough to show the function around a line.
constexpr std::size_t kLinesAround = 12;
/// Generated code can have a whole file on one line.
constexpr std::size_t kLongestShownLine = 200;
constexpr double kLeastNotedShare = 0.01;

std::string shownLine(const std::string& line) {
  if (line.size() <= kLongestShownLine) return line;
  std::size_t end = kLongestShownLine;
  while (end > 0 && (static_cast<unsigned char>(line[end]) & 0xC0U) == 0x80) --end;
  return line.substr(0, end) + " ...";
}

} // namespace

std::string percentText(double share) {
  return std::to_string(std::lround(100 * std::min(share, 1.0))) + "%";
}

Tone toneOf(Severity severity) {
  if (severity == Severity::Unexplained) return Tone::Plain;
  return severity == Severity::Slow ? Tone::Bad : Tone::Warning;
}

Sources::Sources(const ProgramDiagnosis& diagnosis) : diagnosis_(diagnosis) {
  std::error_code ignored;
  for (const Site& site : diagnosis.sites) {
    if (!site.inFile || files_.contains(site.source) ||
        !std::filesystem::is_regular_file(site.source, ignored))
      continue;
    try {
      const std::string text = decodeText(readFile(site.source));
      // A compiled chunk may stand where its source stood.
      if (!text.starts_with('\033')) files_[site.source] = splitText(text, '\n');
    } catch (const InputError&) {
      continue;
    }
  }
}

std::optional<std::string> Sources::lineOf(const Site& site) const {
  const auto file = files_.find(site.source);
  if (file == files_.end() || site.line > std::ssize(file->second)) return std::nullopt;
  const std::string& line = file->second[static_cast<std::size_t>(site.line) - 1];
  return shownLine(line.substr(std::min(line.find_first_not_of(" \t"), line.size())));
}

SourceView Sources::viewOf(const std::string& source, const std::vector<std::string>& lines) const {
  std::set<std::size_t> shown;
  std::map<std::size_t, const Site*> worst;
  for (const Site& site : diagnosis_.sites) {
    if (site.source != source) continue;
    const auto line = static_cast<std::size_t>(site.line);
    worst.try_emplace(line, &site);
    for (std::size_t near = line - std::min(line - 1, kLinesAround);
         near <= std::min(line + kLinesAround, lines.size()); ++near)
      shown.insert(near);
  }
  SourceView view;
  for (const std::size_t number : shown) {
    const auto timed = diagnosis_.lineSeconds.find({source, static_cast<std::int32_t>(number)});
    const double share =
        timed == diagnosis_.lineSeconds.end() ? 0 : timed->second / diagnosis_.seconds;
    Phrase note = share >= kLeastNotedShare ? percentText(share) : "";
    if (const auto site = worst.find(number); site != worst.end())
      note = {nameOf(site->second->cause) + " " + note.text, toneOf(site->second->severity)};
    view.lines.push_back({number, shownLine(lines[number - 1]), note});
  }
  return view;
}

void Sources::addViews(Document& document) const {
  for (const auto& [source, lines] : files_) {
    document.add(Heading{source}, Document::Medium::Page);
    document.add(viewOf(source, lines), Document::Medium::Page);
  }
}

} // namespace luaadv
