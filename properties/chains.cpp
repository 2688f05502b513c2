// Chain integrity. A key hashes to one node, its home. Keys that collide are kept in other nodes,
// on a chain of `next` links, and a lookup walks that chain from the home. So the table finds its
// keys only if, after every operation, the links form plain lists and each key can be reached from
// its home.
#include "properties/chains.hpp"

#include "properties/generators.hpp"
#include "properties/graph/link_graph.hpp"

#include <unordered_set>

namespace luaadv::properties {

void assertWholeChains(const HashPart& hash, Merging merging) {
  const auto nodes = hash.nodes();
  const LinkGraph links(hash);
  std::unordered_set<Value, ValueHash> keys;

  RC_ASSERT_FALSE(links.hasCycle());
  for (std::uint32_t at = 0; at < nodes.size(); ++at) {
    const Node& node = nodes[at];
    if (node.isFree()) {
      RC_ASSERT(node.next == kNoNode && links.linksInto(at) == 0); // It is on no chain.
      continue;
    }
    RC_ASSERT(links.linksInto(at) <= 1U); // Chains do not fork.
    if (node.isTombstone() && merging == Merging::Possible) continue;

    const std::uint32_t home = hash.home(node.key());
    RC_ASSERT(keys.insert(node.key()).second);       // No key is held twice.
    RC_ASSERT(links.leads(home, at));                // A lookup finds it.
    RC_ASSERT(hash.home(nodes[home].key()) == home); // A stranger gives up a key's home.
    if (merging == Merging::Impossible) RC_ASSERT(links.linksInto(home) == 0U);
  }
}

namespace {

void chainsStayWhole(LoggedTable& table, const Sequence& operations) {
  const Rules& rules = table.rules();
  const bool reusesLinks = rules.deletion == Deletion::Tombstone && rules.reuse == Reuse::KeepLink;
  Merging merging = Merging::Impossible;
  for (const Operation& operation : operations) {
    if (table.perform(operation)) merging = Merging::Impossible;
    const bool deleted = operation.access == Access::Write && operation.value.isNil();
    if (deleted && reusesLinks) merging = Merging::Possible;
    assertWholeChains(table.hashPart(), merging);
  }
}

} // namespace

Property chainIntegrity() { return forAll("chains stay whole", anySequence(), chainsStayWhole); }

} // namespace luaadv::properties
