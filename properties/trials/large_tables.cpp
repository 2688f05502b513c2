#include "properties/trials/large_tables.hpp"

#include "properties/chains.hpp"
#include "properties/invariants.hpp"
#include "properties/rapid.hpp"
#include "properties/trials/trial.hpp"

#include <rapidcheck.h>

#include <algorithm>
#include <numeric>

namespace luaadv::properties {
namespace {

class LargeTable {
public:
  LargeTable(const Rules& rules, const step::Bulk& bulk)
      : table_(rules), bulk_(bulk), keys_(bulk.keys(0, 0)) {}

  void fill(Random& random) {
    std::vector<int> turns(static_cast<std::size_t>(bulk_.count));
    std::iota(turns.begin(), turns.end(), 1);
    if (bulk_.fill == step::Bulk::Fill::Down) std::ranges::reverse(turns);
    if (bulk_.fill == step::Bulk::Fill::Scattered) random.shuffle(turns);
    for (const int turn : turns) set(turn, Value::integer(turn));
    checkTheStructure(Merging::Impossible);
  }

  /// Item by item, as the library would.
  void edit() {
    using enum step::Bulk::Edit;
    const int n = bulk_.count;
    const int at = bulk_.at;
    switch (bulk_.edit) {
    case None: break;
    case Overwrite:
      for (int turn = 1; turn <= n; ++turn) set(turn, Value::integer(turn + 1));
      break;
    case KeepHead: return erase(at + 1, n);
    case KeepTail: return erase(1, at - 1);
    case KeepEnds: return erase(at + 1, n - at);
    case Comb: return erase(2, n, 2);
    case Outlier: return set(bulk_.outlier(), Value::integer(bulk_.outlier()));
    case Insert: shift(at, n, 1); return set(at, Value::integer(n + 1));
    case Remove: return shift(at + 1, n + 1, -1);
    case MoveUp: return shift(1, n, at);
    case MoveDown: return shift(at + 1, n, -at);
    case Copy: shift(1, n, at - 1); return erase(1, at - 1);
    }
  }

  void check() {
    std::uint64_t held = 0;
    for (; std::cmp_less(held, bulk_.strangers); ++held)
      table_.set(Value::real(-0.25 - static_cast<double>(held)), kTrue);
    for (const BulkRange& range : rangesOf(bulk_))
      for (int turn = range.first; turn <= range.last; turn += range.stride) {
        if (get(turn) != (range.offset ? Value::integer(turn + *range.offset) : Value::nil()))
          RC_FAIL("the key of turn " + std::to_string(turn) + " has a wrong value");
        held += range.offset ? 1 : 0;
      }
    RC_ASSERT(table_.keys().size() == held);
    checkTheStructure(Merging::Possible);
  }

private:
  Value get(int turn) const { return table_.peek(modelValue(keys_.at(turn))); }
  void set(int turn, Value value) { table_.set(modelValue(keys_.at(turn)), value); }
  void erase(int first, int last, int stride = 1) {
    for (int turn = first; turn <= last; turn += stride) set(turn, Value::nil());
  }
  void shift(int first, int last, int places) {
    for (int done = 0; done <= last - first; ++done) {
      const int turn = places > 0 ? last - done : first + done;
      set(turn + places, get(turn));
    }
  }
  void checkTheStructure(Merging merging) const {
    assertWholeChains(table_.hashPart(), merging);
    assertInvariants(table_);
  }

  Table table_;
  step::Bulk bulk_;
  Keys keys_;
};

} // namespace

std::vector<Extent> extentsOfModel(const Rules& rules) {
  std::vector<Extent> extents = extentsOf(dialectOfModel(rules));
  // The model knows a string by its number, and has none of its bytes.
  std::erase_if(extents,
                [](Extent extent) { return extent.dimension >= Dimension::ComparedBytes; });
  return extents;
}

std::optional<std::string> largeTableFault(const Rules& rules, Extent extent, std::uint64_t seed,
                                           int trials) {
  return faultOfProperty(extent.name(), seed, trials, [&] {
    Random random = drawRandom();
    LargeTable table(rules,
                     std::get<step::Bulk>(drawReaching(extent, dialectOfModel(rules), random)));
    table.fill(random);
    table.edit();
    table.check();
  });
}

} // namespace luaadv::properties
