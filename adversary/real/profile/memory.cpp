#include "adversary/real/profile/memory.hpp"

#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"

#include <map>

namespace luaadv::real {
namespace {

std::uint64_t bytesOf(const std::vector<probe::GrownTable>& tables, const RunContext& context) {
  std::uint64_t parts = 0;
  std::uint64_t entries = 0;
  for (const probe::GrownTable& grown : tables) {
    parts += grown.partBytes;
    entries += static_cast<std::uint64_t>(grown.bytesPerKey * static_cast<double>(grown.keys));
  }
  // The entries were sampled, and the heap was measured.
  return std::min(parts + entries, std::max(context.peakBytes, parts));
}

bool onlyGrew(const probe::GrownTable& grown, const RunContext& context) {
  using namespace profiling;
  return grown.grewSteadily() && grown.keys >= grown.keysAtGrowth / 2 && grown.goneAt == 0 &&
         inSeconds(grown.lastGrowth) >= kLateGrowth * inSeconds(context.recording.cpuTime);
}

double visitsOf(probe::Place place, const RunContext& context) {
  double visits = 0;
  for (const PlacedTally& tally : context.talliesOn(place, place.line))
    for (const probe::PathCost& path : tally.paths) visits += path.visits;
  return visits;
}

/// The line stores a value under a key that an earlier line fetched, and it runs as often as that.
bool isCacheThatNeverHits(probe::Place place, const RunContext& context) {
  const Outline& outline = context.files.outlineAt(place);
  const Outline::Block* function = outline.functionAt(place.line);
  const auto store = firstStoreIn(outline.tokensOn(place.line));
  // A set or a count has new keys as a matter of course.
  if (function == nullptr || !store || store->key.empty() || store->value.empty() ||
      store->value[0].type != Token::Type::Name)
    return false;
  const std::string entry = store->table + store->key;
  const bool returnsIt = hasSymbol(function->body, {"return"});
  for (std::int32_t line = function->firstLine; returnsIt && line < place.line; ++line)
    if (!afterEach(entry, outline.tokensOn(line)).empty()) {
      const double lookups = visitsOf({place.source, line}, context);
      return lookups >= profiling::kLookupsOfACache &&
             visitsOf(place, context) >= profiling::kMissesOfUselessCache * lookups;
    }
  return false;
}

/// A report could not tell apart the tables that have the same line and name, so they are added up.
struct Label {
  probe::Place place;
  std::string name;
  bool hasBoxedKeys = false; ///< This and the next keep a leak apart from harmless tables.
  bool pinsWeakKeys = false;

  friend auto operator<=>(const Label&, const Label&) = default;
};

std::string tablesText(const std::string& name, std::size_t count) {
  if (count == 1) return tableText(name, "A table");
  return grouped(count) + " tables" + (name.empty() ? "" : " in `" + name + "`");
}

LineFinding explainGrowing(const Label& label, const std::vector<probe::GrownTable>& tables,
                           const RunContext& context) {
  const auto& [place, name, hasBoxedKeys, pinsWeakKeys] = label;
  std::uint64_t keys = 0;
  bool isCounted = true;
  for (const probe::GrownTable& grown : tables) {
    keys += grown.keys;
    isCounted = isCounted && grown.keys != grown.keysAtGrowth;
  }
  const std::uint64_t bytes = bytesOf(tables, context);
  Explanation found{Cause::Growing,
                    Harm::Linear,
                    tablesText(name, tables.size()) + " only grew, to " +
                        (isCounted ? "" : "at least ") + grouped(keys) + " keys that keep about " +
                        bytesText(static_cast<double>(bytes)) + " alive.",
                    adviceFor(Cause::Growing),
                    {.hashKeys = keys, .name = name, .bytes = bytes}};
  const auto leaks = [&](const char* evidence, const char* advice) {
    if (bytes >= profiling::kLeastLeakedBytes) found.harm = Harm::Leak;
    found.evidence += evidence;
    found.advice = advice;
  };
  if (hasBoxedKeys)
    leaks(" Its keys are cdata, and two of those are never the same key, so a lookup by a new one "
          "never hits.",
          "Turn the key into a number or a string first, with `tonumber` or `tostring`.");
  else if (pinsWeakKeys)
    leaks(" It is weak, and yet the collector cannot clear it: its keys are strings or numbers, or "
          "its values lead back to them.",
          "Remove each entry when its owner is done, or keep the value in the object that is its "
          "key.");
  else if (isCacheThatNeverHits(place, context))
    leaks(" It is used as a cache, and nearly every lookup that was traced missed.",
          "Key it by a value that repeats, such as a string or a number, and bound its size. If "
          "nothing repeats, drop the cache.");
  return {.place = place, .explanation = std::move(found), .isAlwaysListed = true};
}

LineFinding explainKept(const Label& label, const std::vector<probe::KeptPart>& parts,
                        const RunContext& context) {
  std::uint64_t bytes = 0;
  std::uint64_t keys = 0;
  for (const probe::KeptPart& part : parts) {
    bytes += part.bytes;
    keys += part.keys;
  }
  const bool isOne = parts.size() == 1;
  const bool grewHere = context.tallyWith(parts[0].grown) != nullptr;
  const auto timesSeen = std::ranges::min(parts, {}, &probe::KeptPart::timesSeen).timesSeen;
  return {.place = label.place,
          .explanation = {Cause::MemoryKept,
                          Harm::Linear,
                          tablesText(label.name, parts.size()) + ", which " +
                              (grewHere ? "grew here" : "this line can reach") + ", still " +
                              (isOne ? "takes " : "take ") + bytesText(static_cast<double>(bytes)) +
                              " for " + (keys == 0 ? "no key" : counted(keys, "key", "keys")) +
                              (isOne ? ". It" : ". Each") +
                              " was reachable and nearly empty after " + grouped(timesSeen) +
                              " collections in a row. " + wordingOf(Cause::MemoryKept),
                          adviceFor(Cause::MemoryKept),
                          {.name = label.name, .bytes = bytes}},
          .isAlwaysListed = true};
}

std::vector<LineFinding> largestFirst(std::vector<LineFinding> found) {
  std::ranges::stable_sort(found, std::greater{},
                           [](const LineFinding& one) { return one.explanation.table.bytes; });
  return found;
}

} // namespace

std::vector<LineFinding> findGrowingTables(const RunContext& context) {
  std::map<Label, std::vector<probe::GrownTable>> alike;
  for (const probe::GrownTable& grown : context.recording.grown)
    if (onlyGrew(grown, context))
      if (const PlacedTally* tally = context.tallyWith(grown.tally))
        alike[{tally->place, context.tableName(grown.name), grown.hasBoxedKeys, grown.pinsWeakKeys}]
            .push_back(grown);
  std::vector<LineFinding> found;
  for (const auto& [label, tables] : alike)
    if (bytesOf(tables, context) >= profiling::kLeastGrowingBytes)
      found.push_back(explainGrowing(label, tables, context));
  return largestFirst(std::move(found));
}

std::vector<LineFinding> findKeptMemory(const RunContext& context) {
  std::map<Label, std::vector<probe::KeptPart>> alike;
  for (const probe::KeptPart& part : context.recording.kept) {
    const bool lasted =
        part.freedAt == 0 ||
        inSeconds(part.freedAt) >= profiling::kEndOfRun * inSeconds(context.recording.cpuTime);
    if (part.timesSeen < profiling::kTimesSeenKept || !lasted) continue;
    const PlacedTally* grown = context.tallyWith(part.grown);
    if (grown == nullptr && part.seen.line == 0) continue;
    alike[{grown != nullptr ? grown->place : part.seen, context.tableName(part.name)}].push_back(
        part);
  }
  std::vector<LineFinding> found;
  found.reserve(alike.size());
  for (const auto& [label, parts] : alike) found.push_back(explainKept(label, parts, context));
  return largestFirst(std::move(found));
}

} // namespace luaadv::real
