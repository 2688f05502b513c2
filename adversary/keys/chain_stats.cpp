#include "adversary/keys/chain_stats.hpp"

namespace luaadv {

ChainStats ChainStats::of(const HashPart& hash) {
  ChainStats stats;
  std::vector<std::uint32_t> lengths(hash.size());
  for (std::uint32_t at = 0; at < hash.size(); ++at) {
    if (!hash.nodes()[at].isLive()) continue;
    const std::uint32_t home = hash.home(hash.nodes()[at].key());
    ++lengths[home];
    ++stats.keys;
    if (home == at) ++stats.atHome;
  }
  for (const std::uint32_t length : lengths)
    if (length > 0) ++stats.chainsByLength[length];
  return stats;
}

double ChainStats::meanSearch() const {
  double visits = 0;
  for (const auto& [length, chains] : chainsByLength) visits += static_cast<double>(chains) * length * (length + 1.0) / 2;
  return keys == 0 ? 0 : visits / static_cast<double>(keys);
}

} // namespace luaadv
