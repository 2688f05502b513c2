// What the paper says of a table that only gets inserts.
#include "properties/counts.hpp"
#include "properties/generators.hpp"

#include <cmath>

namespace luaadv::properties {
namespace {

/// Its remarks: a rehash comes just when the hash part is full, and makes one of the parts grow.
void eachRehashIsDueAndGrowsAPart(LoggedTable& table, const Sequence& inserts) {
  for (const Operation& insert : inserts) {
    const std::uint64_t inArray = table.liveKeys() - countsOf(table).liveNodes;
    const Sizes before = table.sizes();
    if (!table.perform(insert)) continue;
    const Sizes after = table.sizes();
    RC_ASSERT(table.liveKeys() == inArray + before.hash + 1);
    RC_ASSERT(after.array >= before.array);
    RC_ASSERT(after.array > before.array || after.hash > before.hash);
  }
}

double asDouble(Fraction fraction) {
  return static_cast<double>(fraction.numerator) / fraction.denominator;
}

/// Its upper bound: the rehashes that grow the hash part add up to 6n nodes, and each of the others
/// doubles the array part and takes at most 2n. Headroom and a floor enlarge the 2n.
void nodesStayWithinNLogN(LoggedTable& table, const Sequence& inserts) {
  const Rules& rules = table.rules();
  for (const Operation& insert : inserts) {
    table.perform(insert);
    const auto n = static_cast<double>(table.liveKeys());
    const double largestArray = n / asDouble(rules.arrayFill) + 1;
    const double largestHash =
        2 * std::max(n * (1 + asDouble(rules.headroom)), largestArray * asDouble(rules.hashFloor));
    RC_ASSERT(static_cast<double>(table.costs().nodes) <=
              largestHash * (3 + std::log2(largestArray) + 1));
  }
}

} // namespace

Property insertOnlyRemarks() {
  return forAll("inserts alone rehash when the hash part is full and grow a part", anyInserts(),
                eachRehashIsDueAndGrowsAPart);
}

Property insertOnlyBound() {
  return forAll("n inserts cost at most n log n nodes", anyInserts(), nodesStayWithinNLogN);
}

} // namespace luaadv::properties
