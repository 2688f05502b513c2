#include "properties/checked_table.hpp"

#include <stdexcept>

namespace luaadv {
namespace {

void require(bool holds, const char* fault) {
  if (!holds) throw std::logic_error(fault);
}

void requireNo(const std::optional<std::string>& fault) {
  if (fault) throw std::logic_error(*fault);
}

} // namespace

void assign(ReferenceMap& map, Value key, Value value) {
  if (value.isNil())
    map.erase(key);
  else
    map[key] = value;
}

bool performCounting(Table& table, const Operation& operation, Situations& situations) {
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
  if (!perform(table, operation)) return false;
  if (before.hash > 0) ++situations[Situation::FullTable];
  if (table.sizes().array > before.array) ++situations[Situation::ArrayGrew];
  if (table.sizes().array < before.array) ++situations[Situation::ArrayShrank];
  return true;
}

void CheckedTable::perform(const Operation& operation) {
  history_.push_back(operation);
  const Value key = normalKey(table_.rules(), operation.key);
  if (operation.access == Access::Write) {
    write(key, operation.value);
    return;
  }
  const auto known = reference_.find(key);
  require(table_.get(operation.key) == (known == reference_.end() ? Value::nil() : known->second),
          "a read gives the wrong value");
}

/// The step of the CountTable that this assignment should be, if it changes any count.
std::optional<Change> CheckedTable::classify(Value key, Value value) {
  const Rules& rules = table_.rules();
  if (reference_.contains(key)) return value.isNil() ? std::optional(Change::Delete) : std::nullopt;
  if (value.isNil() && (!rules.nilLeavesTombstone() || table_.fitsArray(key))) return std::nullopt;
  const HashPart& hash = table_.hashPart();
  if (!table_.fitsArray(key) && hash.size() > 0) {
    const Node& home = hash.nodes()[hash.home(key)];
    std::uint64_t uncounted = 0;
    const bool revived = hash.find(key, uncounted) != kNoNode;
    if (revived || home.isTombstone()) {
      if (value.isNil()) {
        countedCosts_.calls += revived ? 0 : 1;
        return std::nullopt;
      }
      return Change::InsertOnTomb;
    }
  }
  return value.isNil() ? Change::InsertTombstone : Change::Insert;
}

void CheckedTable::write(Value key, Value value) {
  const Rules& rules = table_.rules();
  const CountTable before = counts_;
  const auto change = classify(key, value);
  const bool rehashed = performCounting(table_, history_.back(), situations_);
  assign(reference_, key, value);
  if (rehashed) merging_ = Merging::Impossible;
  if (value.isNil() && rules.deletion == Deletion::Tombstone && rules.reuse == Reuse::KeepLink)
    merging_ = Merging::Possible;
  requireNo(chainFault(table_.hashPart(), merging_));
  if (checks_.contents) checkContents();
  if (checks_.shape) {
    requireNo(shapeFault(table_));
    if (rehashed) requireNo(sizingFault(table_, key, before));
  }
  if (change) {
    require(counts_.allows(rules, *change, rangeOf(rules, key)), "the counts rule this step out");
    counts_.apply(rules, {*change, rangeOf(rules, key)}, countedCosts_);
  }
  if (!checks_.counts) return;
  require(counts_ == countsOf(table_), "the counts differ from the full table's");
  for (const Cost cost : {Cost::Rehashes, Cost::Nodes, Cost::Work, Cost::Calls})
    require(countedCosts_[cost] == table_.costs()[cost], "the counts give another cost");
}

void CheckedTable::checkContents() const {
  require(table_.keys().size() == reference_.size(), "a traversal gives the wrong number of keys");
  for (const auto& [key, value] : reference_)
    require(table_.peek(key) == value, "a key has lost its value");
}

std::optional<std::string> firstFault(const Rules& rules, const Sequence& operations) {
  try {
    CheckedTable table(rules);
    for (const Operation& operation : operations) table.perform(operation);
  } catch (const std::logic_error& fault) {
    return fault.what();
  }
  return std::nullopt;
}

} // namespace luaadv
