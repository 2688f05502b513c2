#include "adversary/model/paper/figures.hpp"

#include "core/operation.hpp"

#include <algorithm>
#include <map>

namespace luaadv::model {

namespace {

/// The figures choose each key's home, and under a modulus the last node is nobody's.
Rules withLowBitsAsHash(Rules rules) {
  rules.numberHash = NumberHash::Typed;
  rules.intHash = IntHash::Mask;
  return rules;
}

/// A hash part of eight nodes whose keys have names and chosen homes.
class Drawing {
public:
  explicit Drawing(const Rules& rules)
      : hash_(withLowBitsAsHash(rules)), deletion_(rules.deletion) {
    std::vector<Node> storage;
    hash_.restart(withLowBitsAsHash(rules), kNodes, storage);
  }

  void insert(const std::string& name, std::int64_t home) {
    const std::int64_t key = home + kNodes * (1 + std::ssize(names_));
    names_[key] = name;
    hash_.insert(Value::integer(key), kTrue, probes_);
  }

  void erase(std::uint32_t node) {
    if (!hash_.nodes()[node].isLive()) return;
    deletion_ == Deletion::Unlink ? hash_.unlink(node, probes_)
                                  : hash_.setValue(node, Value::nil());
  }

  /// `node:key>link` for each node in use, with a deleted key in brackets.
  std::string text() const {
    std::string text;
    for (std::uint32_t at = 0; at < kNodes; ++at) {
      const Node& node = hash_.nodes()[at];
      if (node.isFree()) continue;
      const std::string& name = names_.at(node.key().asInteger());
      text += std::to_string(at) + ":" + (node.isLive() ? name : "(" + name + ")");
      text += node.next == kNoNode ? " " : ">" + std::to_string(node.next) + " ";
    }
    return text + "cursor " + std::to_string(hash_.cursor());
  }

private:
  static constexpr std::uint32_t kNodes = 8;

  HashPart hash_;
  Deletion deletion_;
  std::map<std::int64_t, std::string> names_;
  std::uint64_t probes_ = 0;
};

/// The order of the nodes is left out: the figure's is not that of any real Lua.
std::string partsText(const Table& table) {
  std::vector<std::int64_t> hashed;
  for (const Value key : table.keys())
    if (!table.fitsArray(key)) hashed.push_back(key.asInteger());
  std::ranges::sort(hashed);
  std::string text = std::to_string(table.sizes().array) + " slots, " +
                     std::to_string(table.sizes().hash) + " nodes with";
  for (const std::int64_t key : hashed) text += " " + std::to_string(key);
  return text;
}

} // namespace

std::vector<Panel> figurePanels(const Rules& rules) {
  std::vector<Panel> panels;
  Drawing plain(rules);
  plain.insert("k1", 2);
  plain.insert("k2", 2);
  plain.insert("l", 6);
  plain.insert("k3", 2);
  Drawing deleted = plain;
  panels.push_back({"the start", "2:k1>5 5:k3>7 6:l 7:k2 cursor 5", plain.text()});
  plain.insert("k4", 2);
  panels.push_back({"a collision at home", "2:k1>4 4:k4>5 5:k3>7 6:l 7:k2 cursor 4", plain.text()});
  plain.insert("x", 4);
  panels.push_back({"a displacement", "2:k1>3 3:k4>5 4:x 5:k3>7 6:l 7:k2 cursor 3", plain.text()});

  deleted.insert("z", 4);
  for (const std::uint32_t node : {4U, 5U, 7U}) deleted.erase(node);
  deleted.insert("x1", 7);
  panels.push_back(
      {"a tombstone reused", "2:k1>5 4:(z) 5:(k3)>7 6:l 7:x1 cursor 5", deleted.text()});
  deleted.insert("x2", 7);
  panels.push_back({"a tombstone passed over", "2:k1>5 3:x2 4:(z) 5:(k3)>7 6:l 7:x1>3 cursor 3",
                    deleted.text()});

  Table table(rules);
  for (const std::int64_t key : {1, 2, 4, 11, 9, 7, 5}) perform(table, Operation::insert(key));
  panels.push_back({"before a rebuild", "4 slots, 4 nodes with 5 7 9 11", partsText(table)});
  perform(table, Operation::insert(12));
  panels.push_back({"after a rebuild", "8 slots, 4 nodes with 9 11 12", partsText(table)});
  return panels;
}

} // namespace luaadv::model
