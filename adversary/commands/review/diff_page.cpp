#include "adversary/commands/review/report.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::commands {
namespace {

constexpr std::size_t kContextLines = 3;

class DiffWriter {
public:
  explicit DiffWriter(const ReviewOutcome& outcome) : patch_(outcome.patch) {
    const Review& review = outcome.review;
    for (const Side side : kSides)
      for (const auto& [place, count] : review.costs ? review.costs->profile[side] : CountsByLine())
        counts_[side][{patch_.tree(side).keyOf(place.file), place.line}] += count;
    for (const ChangedLine& line : review.coverage.value_or(PatchCoverage()).lines)
      ran_[line.side][line.where] = line.ran();
  }

  SourceView viewOf(const FilePatch& file) {
    file_ = file.file;
    text_ = forBoth([&](Side side) {
      const auto& files = patch_.tree(side).files;
      return splitText(files.contains(file_) ? files.at(file_).bytes : "", '\n');
    });
    SourceView view;
    std::size_t shown = 0; // Of the patched file.
    for (auto hunk = file.hunks.begin(); hunk != file.hunks.end(); ++hunk) {
      const auto [removed, added] = *hunk;
      const std::size_t before = std::min({kContextLines, added.begin - shown, removed.begin});
      for (std::size_t back = before; back > 0; --back)
        view.lines.push_back(context(removed.begin - back, added.begin - back));
      for (std::size_t at = removed.begin; at < removed.end; ++at)
        view.lines.push_back(changed(Side::Base, at));
      for (std::size_t at = added.begin; at < added.end; ++at)
        view.lines.push_back(changed(Side::Patched, at));
      const std::size_t next =
          hunk + 1 == file.hunks.end() ? text_.patched.size() : hunk[1].added.begin;
      for (shown = added.end; shown < std::min(added.end + kContextLines, next); ++shown)
        view.lines.push_back(context(removed.end + shown - added.end, shown));
    }
    return view;
  }

private:
  TreeLine lineAt(std::size_t index) const {
    return {file_, static_cast<std::uint32_t>(index + 1)};
  }

  std::uint64_t countAt(Side side, std::size_t index) const {
    const auto found = counts_[side].find(lineAt(index));
    return found == counts_[side].end() ? 0 : found->second;
  }

  std::string textAt(Side side, std::size_t index) const {
    return replaced(text_[side][index], "\r", "");
  }

  SourceView::Line context(std::size_t old, std::size_t index) const {
    const std::uint64_t before = countAt(Side::Base, old);
    const std::uint64_t now = countAt(Side::Patched, index);
    return {index + 1, "  " + textAt(Side::Patched, index),
            before != now ? grouped(before) + kBecomes + grouped(now)
            : now > 0     ? grouped(now)
                          : ""};
  }

  SourceView::Line changed(Side side, std::size_t index) const {
    const bool isNew = side == Side::Patched;
    SourceView::Line line{isNew ? index + 1 : 0, (isNew ? "+ " : "- ") + textAt(side, index)};
    line.edit = isNew ? SourceView::Edit::Added : SourceView::Edit::Removed;
    if (const std::uint64_t count = countAt(side, index); count > 0)
      line.note = grouped(count);
    else if (const auto ran = ran_[side].find(lineAt(index)); ran != ran_[side].end())
      line.note = ran->second ? Phrase("ran") : Phrase("never ran", Tone::Warning);
    return line;
  }

  const Patch& patch_;
  Both<std::map<TreeLine, std::uint64_t>> counts_;
  Both<std::map<TreeLine, bool>> ran_;
  std::string file_;
  Both<std::vector<std::string>> text_;
};

} // namespace

void addDiff(Document& document, const ReviewOutcome& outcome) {
  if (outcome.patch.files().empty()) return;
  document.add(Heading{"The diff"}, Document::Medium::Page);
  document.say("Beside a line are its instructions over all the cases, at the sizes that were "
               "compared. Changes to comments and spacing are left out.",
               Document::Medium::Page);
  DiffWriter writer(outcome);
  for (const FilePatch& file : outcome.patch.files()) {
    document.say(file.file, Document::Medium::Page);
    document.add(writer.viewOf(file));
  }
}

} // namespace luaadv::commands
