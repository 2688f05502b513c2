// The part of the report that lists the changes of cost.
#include "adversary/commands/review/report.hpp"
#include "adversary/present/builds.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "core/names.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::commands {
namespace {

/// What fits a screen of 24 lines beside the rest.
constexpr std::size_t kChangesOnAScreen = 3;
constexpr std::size_t kPlacesOnAScreen = 3;
constexpr std::size_t kCasesInASentence = 6;

std::string growthText(const PlacedChange& change) {
  const auto& [before, now] = change.growth;
  if (before.isUnclear() || now.isUnclear() ||
      (before.order == now.order && !change.changesGrowth()))
    return {};
  return before.text() + kBecomes + now.text();
}

std::string placeCell(const CostPlace& place) {
  const long percent = std::lround(100 * place.share);
  return place.text() + (place.side == Side::Base && !place.where.file.empty() ? " (base)" : "") +
         (place.touched ? "*" : "") + (percent > 0 ? " " + std::to_string(percent) + "%" : "");
}

std::string placesText(const PlacedChange& change, std::size_t most) {
  auto places = mapped(change.places, placeCell);
  places.resize(std::min(places.size(), most));
  return joined(places, "\n");
}

/// `1.39x the instructions, n → n^2: everyday-queue at n = 1,024`
Phrase entryOf(const PlacedChange& change) {
  const std::string growth = growthText(change);
  std::string text = amountText(change) + (growth.empty() ? "" : ", " + growth) + ": " +
                     change.subject.name + " at n = " + grouped(change.n);
  if (!change.alike.empty()) text += ", and " + grouped(change.alike.size()) + " more";
  if (const auto& trade = change.trade)
    text += (change.isAccepted                   ? ". Accepted up to "
             : change.ratio.value > trade->limit ? ". Past its limit of "
                                                 : ". Its entry covers no such growth, up to ") +
            rounded(trade->limit) + "x: " + trade->reason;
  return {text, change.isAccepted ? Tone::Warning : toneOf(change.effect)};
}

/// Those past the tolerance first. The best is among them, so that a trade shows both its sides.
std::vector<const PlacedChange*> changesOnAScreen(const Review& review) {
  auto shown = mapped(review.changes, [](const PlacedChange& change) { return &change; });
  const PlacedChange* best = shown.back();
  std::ranges::stable_sort(shown, std::greater{}, [&](const PlacedChange* change) {
    return std::pair(change == best && change->effect == Effect::Better, change->effect);
  });
  shown.resize(std::min(shown.size(), kChangesOnAScreen));
  std::ranges::sort(shown);
  return shown;
}

void addChangesOnAScreen(Document& document, const ReviewOutcome& outcome) {
  constexpr auto kScreen = Document::Medium::Terminal;
  const Review& review = outcome.review;
  const auto shown = changesOnAScreen(review);
  document.say("", kScreen);
  bool listedAFinding = false;
  for (const PlacedChange* change : shown) {
    document.say(entryOf(*change), kScreen);
    std::string text = placesText(*change, kPlacesOnAScreen);
    if (const std::string& code = change->subject.text;
        change->subject.file.empty() && !std::exchange(listedAFinding, true))
      text += (text.empty() ? "" : "\n") + code.substr(code.find('\n', code.find("local t")) + 1);
    if (!text.empty()) document.add(Listing{text}, kScreen);
  }
  const std::size_t more = review.changes.size() - shown.size();
  document.say("(* is in the diff." +
                   (more > 0 ? " --markdown and --html have " +
                                   counted(more, "more change", "more changes") + "."
                             : "") +
                   ")",
               kScreen);
  if (!outcome.findings.empty())
    if (const auto& file = outcome.findings.begin()->second.file)
      document.say("The hunt's cases are in " + std::filesystem::path(*file).parent_path().string(),
                   kScreen);
  document.say("", kScreen);
}

std::string detailsOf(const PlacedChange& change) {
  const auto countText = [&](std::uint64_t count) {
    return change.measure == Measure::Time ? duration(1e-9 * static_cast<double>(count))
                                           : grouped(count);
  };
  std::string text = change.isAlone ? countText(change.amount.patched) + " on the patched build."
                                    : countText(change.amount.base) + kBecomes +
                                          countText(change.amount.patched) + ".";
  if (change.seconds)
    text += " Time: " + duration(change.seconds->base) + kBecomes +
            duration(change.seconds->patched) + ".";
  const auto alike = mapped(change.alike, [](const auto& one) {
    return one.first + " " + rounded(one.second.value) + "x";
  });
  return alike.empty() ? text
                       : text + " With the same cause: " + someOf(alike, kCasesInASentence) + ".";
}

Plot plotOf(const PlacedChange& change) {
  const std::string measure = nameOf(kMeasureNames, change.measure);
  Plot plot{"The " + measure + " of " + change.subject.name,
            {"n", Axis::Scale::Log},
            {measure, Axis::Scale::Log}};
  for (const Side side : kSides) {
    Series series{side == Side::Base ? "base" : "patched",
                  {},
                  side == Side::Base ? Series::Stroke::Dashes : Series::Stroke::LineAndDots};
    for (const auto& [n, amount] : change.curve[side])
      if (amount > 0)
        series.points.push_back({static_cast<double>(n), static_cast<double>(amount)});
    if (!series.points.empty()) plot.series.push_back(std::move(series));
  }
  return plot;
}

void addChangesOnAPage(Document& document, const Review& review) {
  constexpr auto kPage = Document::Medium::Page;
  document.add(Heading{"What changed"}, kPage);
  Fold slight;
  for (const PlacedChange& change : review.changes) {
    const Listing places{placesText(change, SIZE_MAX)};
    if (change.effect == Effect::Slight) {
      slight.items.push_back({entryOf(change).text, places});
      continue;
    }
    const Phrase entry = entryOf(change);
    document.say(
        {entry.text + (entry.text.ends_with('.') ? " " : ". ") + detailsOf(change), entry.tone},
        kPage);
    if (!places.text.empty()) document.add(places, kPage);
    if (change.curve.patched.size() > 1) document.add(plotOf(change), kPage);
    if (change.effect == Effect::Worse)
      document.add(Listing{codeOf(change.subject.text, SIZE_MAX)}, kPage);
  }
  slight.summary = counted(slight.items.size(), "change", "changes") + " within the tolerance";
  if (!slight.items.empty()) document.add(std::move(slight), kPage);
  document.say(
      "A place's share is of the instructions or bytes that moved that way, and * means that "
      "the diff touches its function. A program takes n as its argument.",
      kPage);
}

} // namespace

std::string amountText(const PlacedChange& change) {
  if (change.isAlone) return "instructions that grow as " + change.growth.patched.text();
  const char* bound = change.direction() == Direction::Up ? "over " : "under ";
  return (change.cutShort ? bound + rounded(change.ratio.value) + "x" : ratioText(change.ratio)) +
         " the " + nameOf(kMeasureNames, change.measure);
}

void addChanges(Document& document, const ReviewOutcome& outcome) {
  addChangesOnAScreen(document, outcome);
  addChangesOnAPage(document, outcome.review);
}

} // namespace luaadv::commands
