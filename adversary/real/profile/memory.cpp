#include "adversary/real/profile/memory.hpp"

#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"

namespace luaadv {
namespace {

std::uint64_t bytesOf(const probe::GrownTable& grown, const Setting& setting) {
  // The entries were sampled, and the heap was measured.
  const auto entries =
      static_cast<std::uint64_t>(grown.bytesPerKey * static_cast<double>(grown.keys));
  return std::min(grown.partBytes + entries, std::max(setting.peakBytes, grown.partBytes));
}

bool onlyGrew(const probe::GrownTable& grown, const Setting& setting) {
  using namespace profiling;
  return grown.grewSteadily() && grown.keys >= grown.keysAtGrowth / 2 &&
         bytesOf(grown, setting) >= kLeastGrowingBytes && grown.goneAt == 0 &&
         inSeconds(grown.lastGrowth) >= kLateGrowth * inSeconds(setting.recording.cpuTime);
}

double visitsOf(probe::Place place, const Setting& setting) {
  double visits = 0;
  for (const PlacedTally& tally : setting.talliesOn(place, place.line))
    for (const probe::PathCost& path : tally.paths) visits += path.visits;
  return visits;
}

/// The line stores a value under a key that an earlier line fetched, and it runs as often as that.
bool isCacheThatNeverHits(probe::Place place, const Setting& setting) {
  const Outline& outline = setting.files.outlineAt(place);
  const Outline::Block* function = outline.functionAt(place.line);
  const auto store = firstStoreIn(outline.tokensOn(place.line));
  // A set or a count has new keys as a matter of course.
  if (function == nullptr || !store || store->key.empty() || store->value.empty() ||
      store->value[0].type != Token::Type::Name)
    return false;
  const std::string entry = store->table + store->key;
  const bool returnsIt = std::ranges::any_of(
      function->body, [](const Token& token) { return isSymbol(token, {"return"}); });
  for (std::int32_t line = function->firstLine; returnsIt && line < place.line; ++line)
    if (!afterEach(entry, outline.tokensOn(line)).empty()) {
      const double lookups = visitsOf({place.source, line}, setting);
      return lookups >= profiling::kLookupsOfACache &&
             visitsOf(place, setting) >= profiling::kMissesOfUselessCache * lookups;
    }
  return false;
}

LineFinding explainGrowing(const probe::GrownTable& grown, probe::Place place,
                           const Setting& setting) {
  const std::string name = setting.tableName(grown.name);
  const std::uint64_t bytes = bytesOf(grown, setting);
  Explanation found{Cause::Growing,
                    Harm::Linear,
                    tableText(name, "A table") + " only grew, to " +
                        (grown.keys == grown.keysAtGrowth ? "at least " : "") +
                        grouped(grown.keys) + " keys that keep about " +
                        bytesText(static_cast<double>(bytes)) + " alive.",
                    adviceFor(Cause::Growing),
                    {.hashKeys = grown.keys, .name = name, .bytes = bytes}};
  const auto leaks = [&](const char* evidence, const char* advice) {
    if (bytes >= profiling::kLeastLeakedBytes) found.harm = Harm::Leak;
    found.evidence += evidence;
    found.advice = advice;
  };
  if (grown.hasBoxedKeys)
    leaks(" Its keys are cdata, and two of those are never the same key, so a lookup by a new one "
          "never hits.",
          "Turn the key into a number or a string first, with `tonumber` or `tostring`.");
  else if (grown.pinsWeakKeys)
    leaks(" It is weak, and yet the collector cannot clear it: its keys are strings or numbers, or "
          "its values lead back to them.",
          "Remove each entry when its owner is done, or keep the value in the object that is its "
          "key.");
  else if (isCacheThatNeverHits(place, setting))
    leaks(" It is used as a cache, and nearly every lookup that was traced missed.",
          "Key it by a value that repeats, such as a string or a number, and bound its size. If "
          "nothing repeats, drop the cache.");
  return {.place = place, .explanation = std::move(found), .isAlwaysListed = true};
}

} // namespace

std::vector<LineFinding> findGrowingTables(const Setting& setting) {
  std::vector<LineFinding> found;
  for (const probe::GrownTable& grown : setting.recording.grown)
    if (onlyGrew(grown, setting))
      if (const PlacedTally* tally = setting.tallyWith(grown.tally))
        found.push_back(explainGrowing(grown, tally->place, setting));
  std::ranges::stable_sort(found, std::greater{},
                           [](const LineFinding& one) { return one.explanation.table.bytes; });
  return found;
}

std::vector<LineFinding> findKeptMemory(const Setting& setting) {
  std::vector<LineFinding> found;
  for (const probe::KeptPart& part : setting.recording.kept) {
    const bool lasted =
        part.freedAt == 0 ||
        inSeconds(part.freedAt) >= profiling::kEndOfRun * inSeconds(setting.recording.cpuTime);
    if (part.timesSeen < profiling::kTimesSeenKept || !lasted) continue;
    const PlacedTally* grown = setting.tallyWith(part.grown);
    const std::string name = setting.tableName(part.name);
    if (grown == nullptr && part.seen.line == 0) continue;
    found.push_back(
        {.place = grown != nullptr ? grown->place : part.seen,
         .explanation = {Cause::MemoryKept,
                         Harm::Linear,
                         tableText(name, "A table") + ", which " +
                             (grown != nullptr ? "grew here" : "this line can reach") +
                             ", still takes " + bytesText(static_cast<double>(part.bytes)) +
                             " for " +
                             (part.keys == 0 ? "no key" : counted(part.keys, "key", "keys")) +
                             ". It was reachable and nearly empty after " +
                             grouped(part.timesSeen) + " collections in a row. " +
                             wordingOf(Cause::MemoryKept),
                         adviceFor(Cause::MemoryKept),
                         {.name = name, .bytes = part.bytes}},
         .isAlwaysListed = true});
  }
  return found;
}

} // namespace luaadv
