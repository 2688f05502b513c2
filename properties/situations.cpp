#include "properties/situations.hpp"

namespace luaadv::properties {

void performCounting(Table& table, const Operation& operation, Situations& situations) {
  const Value key = normalKey(table.rules(), operation.key);
  const HashPart& hash = table.hashPart();
  if (!operation.value.isNil() && !table.fitsArray(key) && hash.size() > 0 &&
      table.peek(key).isNil()) {
    const Node& home = hash.nodes()[hash.home(key)];
    const bool stranger = !home.isFree() && hash.home(home.key()) != hash.home(key);
    if (std::uint64_t uncounted = 0; hash.find(key, uncounted) != kNoNode)
      ++situations[Situation::RevivedTombstone];
    else if (home.isTombstone() && stranger)
      ++situations[Situation::MergedChains];
    else if (home.isLive())
      ++situations[stranger ? Situation::Displacement : Situation::Collision];
  }
  const Sizes before = table.sizes();
  if (!perform(table, operation)) return;
  if (before.hash > 0) ++situations[Situation::FullTable];
  if (table.sizes().array > before.array) ++situations[Situation::ArrayGrew];
  if (table.sizes().array < before.array) ++situations[Situation::ArrayShrank];
}

} // namespace luaadv::properties
