#pragma once

#include "core/operation.hpp"
#include "properties/graph/chains.hpp"
#include "properties/invariants.hpp"

#include <map>
#include <unordered_map>

namespace luaadv {

using ReferenceMap = std::unordered_map<Value, Value, ValueHash>;

/// `map[key] = value`, where nil erases. `key` is a normal key.
void assign(ReferenceMap& map, Value key, Value value);

/// The corners that the generators aim at. Suites assert that each is reached.
enum class Situation : std::uint8_t {
  Collision,
  Displacement,
  MergedChains,
  RevivedTombstone,
  FullTable,
  ArrayGrew,
  ArrayShrank
};
inline constexpr std::array<std::string_view, 7> kSituationNames = {
    "collision",  "displacement", "merged chains", "revived tombstone",
    "full table", "array grew",   "array shrank"};
using Situations = std::map<Situation, std::uint64_t>;

/// Performs an assignment, and counts the corners that it reaches. True if it rehashed.
bool performCounting(Table& table, const Operation& operation, Situations& situations);

/// What to check after each operation. Chains are always checked first, since a broken one could
/// hang the next operation.
struct Checks {
  bool contents = true;
  bool shape = true;
  bool counts = true;
};

/// A table beside a std::unordered_map and a CountTable. Throws std::logic_error as soon as they
/// disagree or an invariant breaks.
class CheckedTable {
public:
  explicit CheckedTable(const Rules& rules, Checks checks = {}) : table_(rules), checks_(checks) {}

  void perform(const Operation& operation);

  const Table& table() const { return table_; }
  const Sequence& history() const { return history_; }
  const Situations& situations() const { return situations_; }

private:
  void write(Value key, Value value);
  std::optional<Change> classify(Value key, Value value);
  void checkContents() const;

  Table table_;
  Checks checks_;
  ReferenceMap reference_;
  CountTable counts_;
  Costs countedCosts_;
  Merging merging_ = Merging::Impossible;
  Sequence history_;
  Situations situations_;
};

/// The first fault that `operations` bring out, if any.
std::optional<std::string> firstFault(const Rules& rules, const Sequence& operations);

} // namespace luaadv
