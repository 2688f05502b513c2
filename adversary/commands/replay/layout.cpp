#include "adversary/commands/replay/layout.hpp"

#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "core/error.hpp"

namespace luaadv::commands {

namespace {

constexpr std::size_t kMostChainsDrawn = 128;
constexpr std::size_t kMostLinksDrawn = 32;
constexpr std::size_t kMostRunsDrawn = 24;

/// Ascending numbers as `1..4, 7, 9..12`.
class RunList {
public:
  void add(std::uint64_t number) {
    if (!runs_.empty() && runs_.back().second + 1 == number)
      ++runs_.back().second;
    else if (runs_.size() < kMostRunsDrawn)
      runs_.emplace_back(number, number);
    else
      cut_ = true;
  }

  std::string text() const {
    if (runs_.empty()) return "none";
    return listOf(runs_,
                  [](const auto& run) {
                    return std::to_string(run.first) +
                           (run.first == run.second ? "" : ".." + std::to_string(run.second));
                  }) +
           (cut_ ? ", ..." : "");
  }

private:
  std::vector<std::pair<std::uint64_t, std::uint64_t>> runs_;
  bool cut_ = false;
};

std::string chainText(const Run& run, std::uint32_t head) {
  const HashPart& hash = run.table.hashPart();
  std::string text;
  std::size_t links = 0;
  for (std::uint32_t at = head; at != kNoNode; at = hash.nodes()[at].next) {
    if (at != head) text += " -> ";
    if (++links > kMostLinksDrawn) return text + "...";
    const Node& node = hash.nodes()[at];
    text += "[" + std::to_string(at) + "] " + luaLiteral(node.key(), run.strings).substr(0, 40);
    if (node.isTombstone())
      text += " (tombstone)";
    else if (hash.home(node.key()) != head)
      text += " (home " + std::to_string(hash.home(node.key())) + ")";
  }
  return text;
}

} // namespace

std::string layoutText(const Run& run) {
  const Table& table = run.table;
  const HashPart& hash = table.hashPart();
  RunList present;
  table.forEach([&](Value key, Value) {
    if (table.fitsArray(key)) present.add(key.bits);
  });
  std::string text = "array part: " + counted(table.sizes().array, "slot", "slots") +
                     "; keys: " + present.text() + "\n";
  text += "hash part: " + counted(hash.size(), "node", "nodes");
  if (hash.size() == 0) return text + "\n";
  text += "; cursor at " + std::to_string(hash.cursor()) + "; chains, as [node] key:\n";

  std::vector<bool> linkedTo(hash.size());
  for (const Node& node : hash.nodes())
    if (node.next != kNoNode) linkedTo[node.next] = true;
  RunList free;
  std::size_t chains = 0;
  for (std::uint32_t at = 0; at < hash.size(); ++at) {
    if (hash.nodes()[at].isFree())
      free.add(at);
    else if (!linkedTo[at] && ++chains <= kMostChainsDrawn)
      text += "  " + chainText(run, at) + "\n";
  }
  if (chains > kMostChainsDrawn)
    text += "  and " + counted(chains - kMostChainsDrawn, "more chain", "more chains") + "\n";
  return text + "free nodes: " + free.text() + "\n";
}

} // namespace luaadv::commands
