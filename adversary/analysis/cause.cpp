#include "adversary/analysis/cause.hpp"

#include <algorithm>

namespace luaadv::analysis {
namespace {

constexpr std::string_view kKeepSize =
    "Store false in place of nil, so that the table keeps its size.";
constexpr std::string_view kSplitTable =
    "Keep the keys 1, 2, 3 and so on in one table, and the other keys in another.";

// clang-format off
constexpr CauseTable kCauses = {{
    {Cause::FullHash, "full-hash",
     "A nearly full hash part is rebuilt again and again at the same size.",
     "Hold a number of keys well below the next power of two."},
    {Cause::HashResize, "hash-resize", "A hash part keeps shrinking and growing back.", kKeepSize},
    {Cause::HashCopied, "hash-copied",
     "A large hash part is rebuilt each time the array part grows.", kSplitTable},
    {Cause::ArrayRead, "array-read",
     "Each rehash of a small hash part reads a large array part for nothing.", kSplitTable},
    {Cause::ArrayReadAsHashGrows, "array-read-as-hash-grows",
     "A large array part is read each time the hash part grows.", kSplitTable},
    {Cause::ArrayResize, "array-resize", "An array part keeps shrinking and growing back.", kKeepSize},
    {Cause::Collisions, "collisions", "The keys collide on few home nodes.",
     "Use keys that differ in other bits, such as small offsets from a base, or turn them into "
     "short strings: under 32 bytes, every version hashes all of a string."},
    {Cause::SplicedChain, "spliced-chain",
     "A new key that takes a deleted key's node keeps that node's link. That has spliced the short "
     "chains of many homes into one.",
     "Copy the keys into a new table from time to time, since a rehash undoes the joins."},
    {Cause::ManyOperations, "many-operations",
     "Each operation is cheap, but their number grows faster than n.",
     "Look for a loop over the whole table inside another loop, such as a shift by hand."},
    {Cause::Collector, "collector", "The collector takes far longer than the garbage explains.",
     "Each full collection visits all live data. Call it rarely, or not at all."},
    {Cause::Crash, "crash", "The interpreter crashes."},
    {Cause::GapFill, "gap-fill", "A positive integer key costs as much as all those below it.",
     "Use small consecutive integers as keys, or strings."},
    {Cause::Growing, "growing", "A table only grows, and is copied whole each time it doubles.",
     "If it is a result, nothing is wrong. If not, remove the entries that are done with, bound its "
     "size, or make it weak."},
    {Cause::Hang, "hang", "The interpreter hangs or runs out of memory, and its baseline does not."},
    {Cause::IndexChain, "index-chain", "A lookup goes through many `__index` tables.",
     "Copy the inherited fields into each class or scope, or keep what was found in a local."},
    {Cause::LengthScan, "length-scan", "`#t` has to search far for the end of the list.",
     "Keep the length in a variable."},
    {Cause::ListScan, "list-scan", "Each call passes over a whole list.",
     "Keep what the pass finds up to date as the list changes: an index, a heap or a total."},
    {Cause::MemoryKept, "memory-kept", "Deleting keys does not shrink a table.",
     "Replace the table with a new one, and copy what is left."},
    {Cause::NextScan, "next-scan", "`next` or `pairs` passes over the empty places of a table.",
     "Empty the table in one `pairs` loop, or keep its keys in a list too. To know whether it is "
     "empty, keep a count. Replace a table that has been emptied with a new one."},
    {Cause::Regrown, "regrown", "Tables are thrown away, and new ones grow in their place.",
     "Keep the table and overwrite its entries, or make it at its size: `table.create` in Lua 5.5, "
     "`table.new` in LuaJIT."},
    {Cause::Shift, "shift", "Inserting or removing before the end of a list shifts all that follows.",
     "For a queue, keep the indices of its head and its tail. If the order does not matter, swap "
     "with the last element. To remove many, compact in one pass."},
    {Cause::SmallTables, "small-tables",
     "Small tables grow one key at a time, and are rehashed each time they double.",
     "Give a table its fields in its constructor, as in `{x = 0, y = 0}`, which sizes it once."},
    {Cause::Unknown, "unknown", "Time is spent for no cause that was seen in a table."},
}};
// clang-format on
static_assert(std::ranges::is_sorted(kCauses, std::less_equal{}, &CauseSpec::cause),
              "each cause has one row, in the order of the enum");

const CauseSpec& rowOf(Cause cause) { return kCauses[static_cast<std::size_t>(cause)]; }

} // namespace

const CauseTable& causes() { return kCauses; }

std::string causeName(Cause cause) { return std::string(rowOf(cause).name); }
std::string wordingOf(Cause cause) { return std::string(rowOf(cause).wording); }
std::string adviceFor(Cause cause) { return std::string(rowOf(cause).advice); }

std::string adviceForCollisions(Kind keys) {
  if (keys != Kind::String) return adviceFor(Cause::Collisions);
  return "Use only the part of each key that differs, or keep keys under 32 bytes: before Lua "
         "5.4.2, the hash of a longer string skips bytes.";
}

} // namespace luaadv::analysis
