// A scan has no slow operation: each turn of its loop is quick. It takes three things to tell one
// from honest work. The text says that the loop only looks for something. The trace says that it
// mostly goes on for many turns, for this caller. And its time is that of many passes over the list
// that it spells.

#include "adversary/real/profile/list_scans.hpp"

#include "adversary/analysis/list_advice.hpp"
#include "adversary/probe/tuning.hpp"
#include "adversary/real/profile/loop_purpose.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"

#include <cmath>
#include <set>

namespace luaadv::real {
namespace {

using probe::Activity;

/// Every path that is on a line, or that goes through a call on it.
class PathsByLine {
public:
  explicit PathsByLine(const RunContext& context) {
    for (const PlacedTally& tally : context.tallies)
      for (const probe::PathCost& path : tally.paths) {
        paths_[tally.place].push_back({&tally, &path, path.caller});
        for (probe::CallId id = path.caller; id != 0; id = context.call(id).caller)
          if (const probe::Call& call = context.call(id); call.place.line > 0)
            paths_[call.place].push_back({&tally, &path, call.caller});
      }
  }

  std::vector<ClaimedPath> through(probe::Place first, std::int32_t lastLine) const {
    std::vector<ClaimedPath> found;
    std::set<const probe::PathCost*> known;
    for (auto line = paths_.lower_bound(first);
         line != paths_.upper_bound({first.source, lastLine}); ++line)
      for (const ClaimedPath& claim : line->second)
        if (known.insert(claim.path).second) found.push_back(claim);
    return found;
  }

private:
  std::map<probe::Place, std::vector<ClaimedPath>> paths_;
};

struct ScannedList {
  std::string name;
  std::uint32_t longest = 0;
  std::map<probe::Nanoseconds, probe::Look::List> sightings;

  bool changesLength() const {
    return std::ranges::any_of(sightings, [&](const auto& seen) {
      return longest >= profiling::kChangedLength * seen.second.length;
    });
  }
  bool isMostlyOneTable() const {
    std::map<std::uint32_t, std::size_t> times;
    return std::ranges::any_of(sightings, [&](const auto& seen) {
      return 2 * ++times[seen.second.identity] >
             std::max<std::size_t>(sightings.size(), profiling::kSightingsOfAList);
    });
  }
  bool onlyGrows() const {
    return sightings.size() >= profiling::kSightingsOfAList && changesLength() &&
           std::ranges::is_sorted(sightings, {},
                                  [](const auto& seen) { return seen.second.length; });
  }
};

/// Of the long lists that were in reach of the loop, the one that it goes over.
std::optional<ScannedList> listOfLoop(const Outline::Block& loop, LoopPurpose purpose,
                                      probe::Place start, const RunContext& context) {
  const bool hasIterator = std::ranges::count(loop.header, "in", &Token::text) > 0;
  enum class Use : std::uint8_t { None, Indexed, InHeader, Iterated };
  const auto useOf = [&](const probe::Look::List& list) {
    const std::string spelling = context.name(list.spelling);
    if (purpose == LoopPurpose::Copy && spelling == firstStoreIn(loop.body)->table)
      return Use::None;
    if (hasIterator && list.iterated) return Use::Iterated;
    if (!afterEach(spelling, loop.header).empty()) return Use::InHeader;
    const bool indexed = std::ranges::any_of(afterEach(spelling, loop.body), [](Tokens rest) {
      return !rest.empty() && isSymbol(rest[0], {"["});
    });
    return indexed && !hasIterator ? Use::Indexed : Use::None;
  };
  std::optional<ScannedList> found;
  for (const PlacedTally& tally : context.talliesOn(start, loop.lastLine))
    for (const probe::Look& look : tally.allLooks) {
      const auto list = std::ranges::max(look.lists, {}, useOf);
      if (useOf(list) == Use::None) continue;
      if (!found) found.emplace();
      found->sightings[look.at] = list;
      if (list.length <= found->longest) continue;
      found->longest = list.length;
      found->name = context.tableName(list.name != 0 ? list.name : list.spelling);
    }
  return found;
}

/// Keeps the callers for which the loop mostly runs long, and returns the traced time of one turn.
std::optional<double> keepLongRuns(LineFinding& loop) {
  struct Turns {
    std::uint64_t all = 0;
    std::uint64_t late = 0;
    double time = 0;
  };
  std::map<probe::CallId, Turns> byCaller;
  for (const auto& [tally, path, caller] : loop.claims) {
    Turns& turns = byCaller[caller];
    turns.time += static_cast<double>(path->tracedTime);
    if (tally->place != loop.place || path->caller != caller) continue;
    turns.all += path->visits;
    turns.late += path->lateTurns;
  }
  Turns kept;
  std::erase_if(byCaller,
                [](const auto& entry) { return 2 * entry.second.late < entry.second.all; });
  for (const auto& [caller, turns] : byCaller)
    kept = {kept.all + turns.all, 0, kept.time + turns.time};
  std::erase_if(loop.claims,
                [&](const ClaimedPath& claim) { return !byCaller.contains(claim.caller); });
  if (kept.all < probe::kLongList) return std::nullopt;
  return kept.time / static_cast<double>(kept.all);
}

/// A loop that acts on a good part of its elements is at work, and no index would spare it.
bool oftenMatches(const Outline::Block& loop, const LineFinding& found) {
  const GuardedParts guarded = guardedPartsOf(loop);
  double turns = 0;
  std::map<probe::Place, double> matches;
  for (const auto& [tally, path, caller] : found.claims) {
    const bool isInLoop = path->caller == caller;
    if (isInLoop && tally->place == found.place)
      turns += path->visits;
    else if (isInLoop ? std::ranges::count(guarded.lines, tally->place.line) > 0
                      : guarded.hasAllCalls)
      matches[tally->place] += path->visits;
  }
  return std::ranges::any_of(
      matches, [&](const auto& line) { return line.second > profiling::kRareMatch * turns; });
}

std::string lengthText(const ScannedList& list) {
  return tableText(list.name, "a list") + ", which was seen with up to " + grouped(list.longest) +
         " elements";
}

Explanation explainLoop(LoopPurpose purpose, const ScannedList& list) {
  const auto saying = [&](Cause cause, const std::string& verb, const std::string& advice) {
    return Explanation{cause,
                       Harm::Power,
                       "Again and again, this loop " + verb + " " + lengthText(list) + ".",
                       advice,
                       {.name = list.name, .length = list.longest}};
  };
  switch (purpose) {
  case LoopPurpose::Search: return saying(Cause::ListScan, "searches", adviceFor(ListUse::Search));
  case LoopPurpose::OrderedSearch:
    return saying(Cause::ListScan, "searches", adviceFor(ListUse::OrderedSearch));
  case LoopPurpose::Extreme:
    return saying(Cause::ListScan, "looks for the best element of", adviceFor(ListUse::Extreme));
  case LoopPurpose::Total:
    return saying(Cause::ListScan, "counts or adds up all of", adviceFor(ListUse::Total));
  case LoopPurpose::Copy: return saying(Cause::ListScan, "copies all of", adviceFor(ListUse::Copy));
  default: return saying(Cause::Shift, "moves the elements of", adviceFor(Cause::Shift));
  }
}

std::optional<LineFinding> scanByLoop(const Outline::Block& loop, probe::Place start,
                                      const RunContext& context, const PathsByLine& paths) {
  using namespace profiling;
  const LoopPurpose purpose = purposeOf(loop);
  if (purpose == LoopPurpose::Work) return std::nullopt;
  const auto list = listOfLoop(loop, purpose, start, context);
  if (!list || list->longest < kSlowListLength) return std::nullopt;
  // Adding up or copying a list that stays as it is, such as a matrix's row, is the job itself.
  const bool mayBeTheJob = purpose == LoopPurpose::Total || purpose == LoopPurpose::Copy;
  if (mayBeTheJob && (computes(loop) || !list->changesLength())) return std::nullopt;
  LineFinding found{start, explainLoop(purpose, *list), paths.through(start, loop.lastLine), "",
                    loop.lastLine};
  const auto turn = keepLongRuns(found);
  if (!turn || (purpose == LoopPurpose::Search && oftenMatches(loop, found))) return std::nullopt;
  const bool isCompiled = context.recording.compiler == probe::Compiler::Sampled;
  const double turns = found.seconds() / inSeconds(*turn) * (isCompiled ? kGainOfCompiling : 1);
  const auto allocated = static_cast<double>(context.recording.allocatedBytes);
  // Many lists can be in order of length too, but one that is replaced by copies leaves garbage.
  const bool growsByCopies = list->onlyGrows() && context.outweighsHeap(allocated);
  // One pass over each of many lists is linear. That takes a slot for each turn.
  const bool meetsElementsAgain = list->isMostlyOneTable() || growsByCopies ||
                                  turns * kLeastBytesPerPlace >= kDearerFactor * allocated;
  if (turns < static_cast<double>(kRepeatedOperations * list->longest) || !meetsElementsAgain)
    return std::nullopt;
  if (computes(loop) && purpose != LoopPurpose::Shift) found.explanation.harm = Harm::Linear;
  return found;
}

/// If the path is that of a function which the pass has called, the caller of the pass.
std::optional<probe::CallId> callerOfCallback(const probe::PathCost& path, const PlacedTally& pass,
                                              const RunContext& context) {
  for (probe::CallId id = path.caller; id != 0 && context.call(id).caller != 0;
       id = context.call(id).caller)
    if (const probe::Call& line = context.call(context.call(id).caller);
        context.call(id).function == pass.function && line.place == pass.place &&
        std::ranges::count(pass.paths, line.caller, &probe::PathCost::caller) > 0)
      return line.caller;
  return std::nullopt;
}

/// By `table.sort` or `table.concat`. A list that is new each time is work that has to be done.
std::optional<LineFinding> scanByCall(const PlacedTally& pass, const RunContext& context,
                                      const PathsByLine& paths) {
  using namespace profiling;
  if (pass.amountEach() < kSlowListLength || kSightingsOfAList * pass.newLists > pass.amounts)
    return std::nullopt;
  const std::string function = context.name(pass.function);
  const ScannedList list{context.tableName(pass.table), static_cast<std::uint32_t>(pass.largest)};
  const ListUse use = function.ends_with("sort")     ? ListUse::Sorted
                      : function.ends_with("concat") ? ListUse::Joined
                                                     : ListUse::Total;
  LineFinding found{
      pass.place,
      {Cause::ListScan,
       Harm::Power,
       "Each call of `" + function + "` here passes over all of " + lengthText(list) + ".",
       adviceFor(use),
       {.name = list.name, .length = list.longest}},
      {},
      function};
  found.claim(pass);
  for (const ClaimedPath& claim : paths.through(pass.place, pass.place.line))
    if (const auto caller = callerOfCallback(*claim.path, pass, context))
      found.claims.push_back({claim.tally, claim.path, *caller});
  // Where it calls a Lua function to compare, each comparison ends an operation.
  const bool isCutUp = use == ListUse::Sorted && 2 * pass.longCount < pass.tracedCount;
  const double operationsOfCall = isCutUp ? pass.amountEach() * std::log2(pass.amountEach()) : 1;
  const double callsPerList = pass.estimatedCount / operationsOfCall / std::max(pass.newLists, 1U);
  if (pass.newLengths < kSightingsOfAList && callsPerList < kRepeatedOperations)
    return std::nullopt;
  return found;
}

/// The loop that searches for what a shift then removes: around it, or before it in its function.
const Outline::Block* searchBefore(const LineFinding& shift, const RunContext& context) {
  const Outline& outline = context.files.outlineAt(shift.place);
  const Outline::Block* function = outline.functionAt(shift.place.line);
  const Tokens line = outline.tokensOn(shift.place.line);
  const Outline::Block* found = nullptr;
  for (const Outline::Block& loop : outline.loops()) {
    if (loop.firstLine > shift.place.line || outline.functionAt(loop.firstLine) != function ||
        (function == nullptr && !loop.holds(shift.place.line)) ||
        purposeOf(loop) != LoopPurpose::Search)
      continue;
    if (hasSymbol(loop.body, {"return", "break"}) && usesAnyOf(loop.header, line)) found = &loop;
  }
  return found;
}

ListUse useOfShiftedList(const LineFinding& shift, const RunContext& context) {
  const PlacedTally& call = *shift.claims[0].tally;
  const auto inserts = [&](const PlacedTally& tally) {
    return context.name(tally.function).ends_with("insert");
  };
  if (call.extent == probe::ListRegion::FromMiddle)
    return inserts(call) ? ListUse::Sorted : ListUse::RemovalFromMiddle;
  const bool undoneAtFront = std::ranges::any_of(context.tallies, [&](const PlacedTally& other) {
    return other.activity == Activity::Shift && other.extent == probe::ListRegion::FromFront &&
           other.table == call.table && inserts(other) != inserts(call);
  });
  if (undoneAtFront) return ListUse::Stack;
  return inserts(call) ? ListUse::NewestFirst : ListUse::Queue;
}

} // namespace

std::vector<LineFinding> findListScans(const RunContext& context) {
  const PathsByLine paths(context);
  std::vector<LineFinding> found;
  std::set<const Outline::Block*> loops;
  for (const PlacedTally& tally : context.tallies) {
    std::optional<LineFinding> scan;
    if (tally.activity == Activity::Pass) scan = scanByCall(tally, context, paths);
    if (!scan && !tally.allLooks.empty())
      if (const auto* loop = context.files.outlineAt(tally.place).loopAt(tally.place.line);
          loop != nullptr && loops.insert(loop).second)
        scan = scanByLoop(*loop, {tally.place.source, loop->firstLine}, context, paths);
    if (scan) found.push_back(std::move(*scan));
  }
  return found;
}

void fitAdviceToShifts(std::vector<LineFinding>& findings, const RunContext& context) {
  std::vector<LineFinding> searches;
  for (LineFinding& shift : findings) {
    if (shift.explanation.cause != Cause::Shift || shift.function.empty() || shift.claims.empty())
      continue;
    const SufferingTable& table = shift.explanation.table;
    const ListUse use = useOfShiftedList(shift, context);
    shift.explanation.advice = adviceFor(use);
    if (use != ListUse::Queue && use != ListUse::RemovalFromMiddle) continue;
    const Outline::Block* loop = searchBefore(shift, context);
    const auto scan = std::ranges::find_if(findings, [&](const LineFinding& other) {
      return other.explanation.cause == Cause::ListScan && other.function.empty() &&
             (loop != nullptr ? other.place == probe::Place{shift.place.source, loop->firstLine}
                              : !table.name.empty() && other.explanation.table.name == table.name);
    });
    if (scan != findings.end() && scan->explanation.advice == adviceFor(ListUse::Search))
      scan->explanation.advice = adviceFor(ListUse::SearchThenRemoval);
    if (scan != findings.end()) {
      shift.explanation.advice = scan->explanation.advice;
    } else if (loop != nullptr) {
      shift.explanation.advice = adviceFor(ListUse::SearchThenRemoval);
      searches.push_back(
          {.place = {shift.place.source, loop->firstLine},
           .explanation =
               {Cause::ListScan, Harm::Linear,
                "This loop searches " + tableText(table.name, "the list") +
                    " for the element that line " + std::to_string(shift.place.line) +
                    " removes. In this run it ended early. In another order it passes over up to " +
                    grouped(table.length) + " elements.",
                shift.explanation.advice, table},
           .lastLine = loop->lastLine,
           .isAlwaysListed = shift.seconds() >= profiling::kSlowShare * context.seconds});
    }
  }
  std::ranges::move(searches, std::back_inserter(findings));
}

} // namespace luaadv::real
