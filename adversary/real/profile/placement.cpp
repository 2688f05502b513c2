// Of an operation that a tick fell in, the probe often sees only the end: it knows the line of the
// next instruction. The operation was on that line or on one that leads to it, and the tallies that
// were seen whole say which of these does such things. Where there are none, the text does.

#include "adversary/real/profile/placement.hpp"

#include "adversary/probe/tuning.hpp"
#include "adversary/real/profile/tuning.hpp"

namespace luaadv::real {
namespace {

using probe::Activity;
using probe::Seen;

/// Adds a part of the time of `from`. All else goes with the part that is its `main` one.
void absorb(PlacedTally& into, const PlacedTally& from, double part = 1, bool main = true) {
  into.estimatedTime += part * from.estimatedTime;
  for (probe::PathCost path : from.paths) {
    if (!main) path = {path.tally, path.caller, path.estimatedTime};
    path.estimatedTime *= part;
    into.paths.push_back(path);
  }
  if (!main) return;
  into.ids.insert(into.ids.end(), from.ids.begin(), from.ids.end());
  into.allLooks.insert(into.allLooks.end(), from.allLooks.begin(), from.allLooks.end());
  into.estimatedCount += from.estimatedCount;
  into.tracedTime += from.tracedTime;
  into.tracedCount += from.tracedCount;
  into.longCount += from.longCount;
  into.veryLongCount += from.veryLongCount;
  into.longest = std::max(into.longest, from.longest);
  into.shrinks += from.shrinks;
  if (into.keys == 0) into.keys = from.keys;
  if (into.strings == 0) into.strings = from.strings;
  if (into.activity != from.activity) return;
  into.amount += from.amount;
  into.amounts += from.amounts;
  into.largest = std::max(into.largest, from.largest);
}

class Placer {
public:
  Placer(const probe::Recording& recording, const SourceFiles& files)
      : recording_(recording), files_(files) {}

  void addWhole(const PlacedTally& tally) {
    PlacedTally& added = placed_[tally] = tally;
    whole_.emplace(tally.place, &added);
    if (tally.next.line > 0 && tally.next != tally.place) leadingTo_.emplace(tally.next, &added);
  }

  void addEnd(const PlacedTally& end) {
    if (const auto call = forcedCollection(end)) {
      PlacedTally forced = end;
      forced.activity = Activity::CollectorCall;
      return putOn(*call, Seen::Whole, forced);
    }
    if (isRehash(end.activity) || end.activity == Activity::Collector)
      return putOn(likeliestLine(end), Seen::Whole, end);
    const probe::Place line = end.seen == Seen::EndOfCompiled ? lineBefore(end.place) : end.place;
    const std::vector<PlacedTally*> suspects = suspectsOf(end, line);
    if (suspects.empty())
      return putOn(line,
                   end.seen != Seen::EndOfLong && !isCall(end.activity) ? Seen::Whole
                                                                        : Seen::EndOfLong,
                   end);
    double total = 0;
    for (const PlacedTally* suspect : suspects) total += static_cast<double>(suspect->tracedTime);
    const PlacedTally* main = std::ranges::max(suspects, {}, &PlacedTally::tracedTime);
    for (PlacedTally* suspect : suspects)
      pending_.push_back(
          {suspect, end, static_cast<double>(suspect->tracedTime) / total, suspect == main});
  }

  std::vector<PlacedTally> finish() && {
    // Only now, so that no guess rests on another.
    for (const auto& [into, from, part, main] : pending_) absorb(*into, from, part, main);
    std::vector<PlacedTally> all;
    all.reserve(placed_.size());
    for (auto& [key, tally] : placed_) all.push_back(std::move(tally));
    return all;
  }

private:
  using ByPlace = std::multimap<probe::Place, PlacedTally*>;
  struct Pending {
    PlacedTally* into = nullptr;
    PlacedTally from;
    double part = 1;
    bool main = true;
  };

  static std::vector<PlacedTally*> at(const ByPlace& tallies, probe::Place place) {
    std::vector<PlacedTally*> found;
    for (auto [one, end] = tallies.equal_range(place); one != end; ++one)
      found.push_back(one->second);
    return found;
  }

  void putOn(probe::Place place, Seen seen, const PlacedTally& end) {
    const probe::TallyKey key{
        .place = place, .activity = end.activity, .seen = seen, .size = end.size};
    PlacedTally& into = placed_[key];
    static_cast<probe::TallyKey&>(into) = key;
    pending_.push_back({&into, end});
  }

  /// The likelier first: a store or a constructor mostly ends its line.
  std::vector<probe::Place> linesLeadingTo(probe::Place next) const {
    const Outline& outline = files_.outlineAt(next);
    const Outline::Block* loop = outline.loopAt(next.line);
    const bool startsLoop = loop != nullptr && loop->firstLine == next.line;
    std::vector<probe::Place> lines;
    if (startsLoop)
      lines.push_back({next.source, loop->lastLine == next.line
                                        ? next.line
                                        : outline.statementBefore(loop->lastLine + 1)});
    std::vector<PlacedTally*> before = at(leadingTo_, next);
    std::ranges::stable_sort(before, std::greater{}, &PlacedTally::tracedTime);
    for (const PlacedTally* tally : before) lines.push_back(tally->place);
    if (const std::int32_t above = outline.statementBefore(next.line);
        above > 0 && outline.functionAt(above) == outline.functionAt(next.line))
      lines.push_back({next.source, above});
    lines.push_back(next);
    return lines;
  }

  /// Within its function, since the path of calls is that of the line after it.
  probe::Place lineBefore(probe::Place next) const {
    const Outline& outline = files_.outlineAt(next);
    const std::vector<probe::Place> lines = linesLeadingTo(next);
    return *std::ranges::find_if(lines, [&](probe::Place line) {
      return line.source == next.source &&
             outline.functionAt(line.line) == outline.functionAt(next.line);
    });
  }

  /// LuaJIT does not tell a call of `collectgarbage` from a step that it takes by itself.
  std::optional<probe::Place> forcedCollection(const PlacedTally& end) const {
    if (end.activity != Activity::Collector) return std::nullopt;
    for (const probe::Place line : linesLeadingTo(end.place))
      for (const Tokens call :
           afterEach("collectgarbage(", files_.outlineAt(line).tokensOn(line.line)))
        if (!call.empty() &&
            (call[0].text == ")" || call[0].text == "collect" || call[0].text == "step"))
          return line;
    return std::nullopt;
  }

  /// Whether the probe found a table of this name to have been rehashed in it.
  bool hasRehashed(const PlacedTally& end, const std::string& table) const {
    const auto isIt = [&](probe::NameId name) {
      return name != 0 && recording_.name(name) == table;
    };
    return std::ranges::any_of(end.allLooks,
                               [&](const probe::Look& look) { return isIt(look.rehashed.name); }) ||
           std::ranges::any_of(recording_.grown, [&](const probe::GrownTable& grown) {
             return grown.tally == end.ids[0] && isIt(grown.name);
           });
  }

  probe::Place likeliestLine(const PlacedTally& end) const {
    const bool rehashes = isRehash(end.activity);
    const auto fitness = [&](probe::Place line) {
      const bool wasSeenTo = std::ranges::any_of(at(whole_, line), [&](const PlacedTally* tally) {
        return rehashes ? tally->activity == end.activity
                        : tally->activity == Activity::Collector || tally->amount > 0;
      });
      const auto store =
          rehashes ? firstStoreIn(files_.outlineAt(line).tokensOn(line.line)) : std::nullopt;
      return std::tuple(store && hasRehashed(end, store->table), wasSeenTo, store.has_value());
    };
    const probe::Place best = std::ranges::max(linesLeadingTo(end.place), {}, fitness);
    return fitness(best) == std::tuple(false, false, false) ? end.place : best;
  }

  /// The tallies that were seen whole, and that an operation with this end may belong to.
  std::vector<PlacedTally*> suspectsOf(const PlacedTally& end, probe::Place line) const {
    std::vector<PlacedTally*> suspects = at(whole_, line);
    // Compiled code also stops where one of its guards fails.
    if (end.seen != Seen::EndOfCompiled || line != end.place)
      std::ranges::copy(end.seen == Seen::EndOfCompiled ? at(whole_, end.place)
                                                        : at(leadingTo_, line),
                        std::back_inserter(suspects));
    std::erase_if(suspects, [&](const PlacedTally* tally) {
      if (tally->tracedTime == 0 || isRehash(tally->activity) ||
          tally->activity == Activity::Collector)
        return true;
      if (isCall(end.activity)) return !isCall(tally->activity);
      if (end.seen == Seen::EndOfLong) return tally->longCount == 0 || !tally->isOftenLong();
      if (tally->place == line && tally->activity == Activity::Instructions) return false;
      // Compiled code has its own `next` and `table.concat`. A tick in a slow line is seen only
      // once that line is over.
      const bool isInline = tally->activity == Activity::Instructions ||
                            tally->activity == Activity::Next ||
                            (tally->activity == Activity::Pass && end.seen == Seen::EndOfCompiled);
      return !isInline || tally->nanosecondsEach() < probe::kSuspectStep;
    });
    return suspects;
  }

  const probe::Recording& recording_;
  const SourceFiles& files_;
  std::map<probe::TallyKey, PlacedTally> placed_;
  ByPlace whole_;
  ByPlace leadingTo_;
  std::vector<Pending> pending_;
};

/// Takes out the callers for which the line is far quicker than for its dearest, so that they
/// neither hide that one nor share its blame.
std::optional<PlacedTally> takeCheapCalls(PlacedTally& tally) {
  using profiling::kRepeatedOperations;
  if (tally.paths.empty() ||
      (tally.activity != Activity::Instructions && tally.activity != Activity::Next))
    return std::nullopt;
  const auto each = [](const probe::PathCost& path) {
    return static_cast<double>(path.tracedTime) / path.tracedCount;
  };
  const probe::PathCost dearest = std::ranges::max(tally.paths, {}, &probe::PathCost::tracedTime);
  if (dearest.tracedCount < kRepeatedOperations || each(dearest) < probe::kSuspectStep)
    return std::nullopt;
  PlacedTally cheap{{static_cast<probe::TallyKey>(tally)}};
  std::erase_if(tally.paths, [&](const probe::PathCost& path) {
    if (path.tracedCount < kRepeatedOperations ||
        profiling::kDearerFactor * each(path) > each(dearest))
      return false;
    cheap.paths.push_back(path);
    cheap.estimatedTime += path.estimatedTime;
    cheap.tracedTime += path.tracedTime;
    cheap.tracedCount += path.tracedCount;
    return true;
  });
  if (cheap.paths.empty()) return std::nullopt;
  cheap.estimatedCount = tally.estimatedCount * static_cast<double>(cheap.tracedCount) /
                         static_cast<double>(tally.tracedCount);
  tally.estimatedCount -= cheap.estimatedCount;
  tally.estimatedTime -= cheap.estimatedTime;
  tally.tracedTime -= cheap.tracedTime;
  tally.tracedCount -= cheap.tracedCount;
  return cheap;
}

std::vector<PlacedTally> withPathsAndLooks(const probe::Recording& recording) {
  std::vector<PlacedTally> all;
  for (const probe::Tally& tally : recording.tallies) {
    all.push_back({tally, {static_cast<probe::TallyId>(all.size() + 1)}});
    if (tally.looks == 0) continue;
    const probe::Looks& looks = recording.looks.items.at(tally.looks - 1);
    all.back().allLooks.assign(looks.begin(), looks.end());
  }
  for (const probe::PathCost& path : recording.paths) all.at(path.tally - 1).paths.push_back(path);
  for (PlacedTally& tally : all) {
    // Past the limit on paths, time has no caller.
    double rest = tally.estimatedTime;
    for (const probe::PathCost& path : tally.paths) rest -= path.estimatedTime;
    if (recording.paths.full() && rest > 0) tally.paths.push_back({.estimatedTime = rest});
  }
  std::erase_if(all, [](const PlacedTally& tally) {
    return tally.place.line == 0 ||
           (tally.estimatedTime == 0 && tally.amounts == 0 && !isRehash(tally.activity));
  });
  return all;
}

} // namespace

std::vector<PlacedTally> placeTallies(const probe::Recording& recording, const SourceFiles& files) {
  const std::vector<PlacedTally> recorded = withPathsAndLooks(recording);
  Placer placer(recording, files);
  for (const PlacedTally& tally : recorded)
    if (tally.seen == Seen::Whole) placer.addWhole(tally);
  for (const PlacedTally& tally : recorded)
    if (tally.seen != Seen::Whole) placer.addEnd(tally);
  std::vector<PlacedTally> placed;
  for (PlacedTally& tally : std::move(placer).finish()) {
    // Samples of compiled code have a time and no count.
    if (recording.compiler == probe::Compiler::Sampled &&
        tally.nanosecondsEach() < probe::kLongWait)
      tally.estimatedCount = std::max(
          tally.estimatedCount,
          tally.estimatedTime / std::max<double>(tally.nanosecondsEach(),
                                                 tally.tracedCount > 0 ? 1 : probe::kLongWait));
    if (auto cheap = takeCheapCalls(tally)) placed.push_back(std::move(*cheap));
    placed.push_back(std::move(tally));
  }
  return placed;
}

} // namespace luaadv::real
