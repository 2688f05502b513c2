#include "adversary/real/profile/fills.hpp"

#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::real {

std::string rehashedTable(const PlacedTally& tally, const RunContext& context) {
  for (const probe::Look& look : tally.allLooks)
    if (look.rehashed.name != 0) return context.tableName(look.rehashed.name);
  const auto store = firstStoreIn(context.files.outlineAt(tally.place).tokensOn(tally.place.line));
  return store ? RunContext::tableName(store->table) : "";
}

Explanation explainGrowth(const std::vector<const PlacedTally*>& rehashes,
                          const RunContext& context) {
  using namespace profiling;
  using probe::Activity;
  double count = 0;
  double places = 0;
  std::uint64_t traced = 0;
  std::uint64_t largest = 0;
  double largeTime = 0;
  double smallTime = 0;
  double steadyTime = 0;
  for (const PlacedTally* tally : rehashes) {
    count += tally->estimatedCount;
    traced += tally->tracedCount;
    places += tally->estimatedCount * tally->amountEach();
    largest = std::max(largest, tally->largest);
    // A table that grows from nothing passes through all the smaller sizes.
    const bool keepsItsSize =
        tally->activity == Activity::Rebuild || tally->shrinks > 0 ||
        (tally->tracedCount >= kRepeatedOperations &&
         kChangedLength * tally->amountEach() > static_cast<double>(tally->largest));
    (tally->activity == Activity::SmallGrowth ? smallTime
     : keepsItsSize                           ? steadyTime
                                              : largeTime) += tally->estimatedTime;
  }
  const std::string times = countText(count, traced);
  const SufferingTable table{.name = rehashedTable(*rehashes[0], context)};
  // Lua's stack and its table of strings double as array parts do.
  if (table.name.empty() && largeTime > smallTime &&
      !context.files.outlineAt(rehashes[0]->place).tokensOn(rehashes[0]->place.line).empty())
    return {.evidence = "A block of memory that is no table's was made larger " + times + "."};
  if (steadyTime > smallTime + largeTime)
    return {Cause::Unknown, Harm::Linear,
            "Keys come and go, so this line rehashes a table " + times +
                " at much the same size. That is what such a table ordinarily costs.",
            "", table};
  if (smallTime > kDearerFactor * largeTime)
    return {Cause::SmallTables, Harm::Linear,
            wordingOf(Cause::SmallTables) + " This line rehashed one " + times + ".",
            adviceFor(Cause::SmallTables), table};
  const std::string growth = "This line made a table larger " + times +
                             (largest > 0 ? ", up to " + grouped(largest) + " places." : ".");
  // Rehashes in compiled code are not counted, but their time is.
  places = std::max(places, largeTime / kMostNanosecondsPerElement);
  if (!context.outweighsHeap(places * kLeastBytesPerPlace) || count < kRepeatedOperations)
    return {Cause::Growing, Harm::Linear, growth + " Each time, all its keys are moved at once.",
            "Where the size is known, make the table at that size: `table.create` in Lua 5.5, "
            "`table.new` in LuaJIT. For shorter pauses, "
            "spread the keys over many tables.",
            table};
  return {Cause::Regrown, Harm::Linear, wordingOf(Cause::Regrown) + " " + growth,
          adviceFor(Cause::Regrown), table};
}

} // namespace luaadv::real
