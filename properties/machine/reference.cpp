#include "properties/machine/reference.hpp"

#include <algorithm>

namespace luaadv {

struct Reference::Applier {
  Reference& table;
  const Listener& listener;

  void lose(Datum key) const { table.lostKeys_ = table.lostKeys_ || !key.isNumber(); }
  void put(Datum key, Datum value) const {
    if (key.isFresh()) key.index = ++table.freshKeys_;
    if (listener) listener(key, value);
    if (value.isNil()) lose(key);
    key = key.normal();
    const int added = value.isNil() ? -static_cast<int>(table.entries_.erase(key))
                                    : table.entries_.insert_or_assign(key, value).second;
    if (key.sort != Sort::Integer || key.index < 1) return;
    table.positiveKeys_ += added;
    table.positiveSum_ += __int128_t{key.index} * added;
  }
  Datum at(std::int64_t index) const { return table.get(Datum::integer(index)); }
  void putAt(std::int64_t index, Datum value) const { put(Datum::integer(index), value); }
  template <class Test>
  void removeIf(Test test) const {
    std::vector<Datum> keys;
    for (const auto& [key, value] : table.entries_)
      if (test(key, value)) keys.push_back(key);
    for (const Datum key : keys) {
      if (!key.isFresh()) {
        put(key, {});
        continue;
      }
      if (listener) listener(key, {});
      lose(key);
      table.entries_.erase(key);
    }
  }

  void operator()(const step::Start& start) const {
    table = Reference(table.dialect_);
    table.weakness_ = start.weakness;
    std::int64_t index = 0;
    for (const Datum item : start.items) putAt(++index, item);
    for (const auto& [key, value] : start.fields) put(key, value);
    if (packs(start.maker)) put(kCountName, Datum::integer(index));
  }
  void operator()(const step::Write& write) const {
    const bool swallowed = table.swallowing_ && !isRaw(write.route);
    write.keys.forEachTurn([&](int turn) {
      const Datum key = write.keys.at(turn);
      if (swallowed && (key.isFresh() || table.get(key).isNil())) return;
      put(key, write.value.inTurn(turn));
    });
  }
  void operator()(const step::WitnessedWrite& write) const { (*this)(write.unwitnessed()); }
  void operator()(const step::Walk& walk) const {
    if (walk.edit == step::Edit::RemoveAll) (*this)(step::Whole::Clear);
    if (walk.edit == step::Edit::RemoveOdd)
      removeIf([](Datum, Datum value) {
        value = value.normal();
        return value.sort == Sort::Integer && value.index % 2 == 1;
      });
  }
  void operator()(const step::Resume& resume) const {
    if (resume.removed) put(resume.key, {});
  }
  void operator()(const step::ListEdit& edit) const {
    for (int turn = 1; turn <= edit.times; ++turn) {
      const std::int64_t end = table.positiveKeys_ + (adds(edit.call) ? 1 : 0);
      const std::int64_t position = edit.position == 0 ? end : edit.position;
      if (adds(edit.call)) {
        for (std::int64_t index = end; index > position; --index) putAt(index, at(index - 1));
        putAt(position, edit.value.inTurn(turn));
      } else {
        for (std::int64_t index = position; index <= end; ++index) putAt(index, at(index + 1));
      }
    }
  }
  void operator()(step::Whole call) const {
    if (call == step::Whole::Clear) removeIf([](Datum, Datum) { return true; });
    if (call != step::Whole::Sort) return;
    std::vector<std::int64_t> numbers;
    for (std::int64_t index = 1; index <= table.positiveKeys_; ++index)
      numbers.push_back(at(index).index);
    std::ranges::sort(numbers);
    std::int64_t index = 0;
    for (const std::int64_t number : numbers) putAt(++index, Datum::integer(number));
  }
  void operator()(const step::Move& move) const {
    std::vector<Datum> moved;
    for (int index = move.first; index <= move.last; ++index) moved.push_back(at(index));
    int index = move.target;
    for (const Datum value : moved) putAt(index++, value);
  }
  void operator()(const step::Handle& handle) const {
    (handle.event == Event::Index ? table.indexed_ : table.swallowing_) = handle.on;
  }
  /// A compiler may keep a closure for itself, so only tables are sure to go.
  void operator()(step::Collect how) const {
    if (how != step::Collect::Full || !table.isWeak()) return;
    removeIf([&](Datum key, Datum value) {
      return (key.sort == Sort::FreshTable && table.isFading(key, {})) ||
             (value.sort == Sort::FreshTable && table.isFading({}, value));
    });
  }
  void operator()(const step::Starve& starve) const { lose(starve.keys.origin); }
  void operator()(const step::Churn& churn) const { lose(churn.keys.origin); }
  /// The other steps leave the entries as they were.
  void operator()(const auto&) const {}
};

void Reference::apply(const Step& step, const Listener& listener) {
  std::visit(Applier{*this, listener}, step);
}

Datum Reference::get(Datum key) const {
  const auto entry = entries_.find(key.normal());
  return entry == entries_.end() ? Datum{} : entry->second;
}

bool Reference::isFading(Datum key, Datum value) const {
  using enum step::Weakness;
  return (key.isFresh() && (weakness_ == Keys || weakness_ == Both)) ||
         (value.isFresh() && (weakness_ == Values || weakness_ == Both));
}

std::size_t Reference::fading() const {
  if (!isWeak()) return 0;
  return static_cast<std::size_t>(std::ranges::count_if(
      entries_, [&](const auto& entry) { return isFading(entry.first, entry.second); }));
}

std::optional<std::int64_t> Reference::length() const {
  if (2 * positiveSum_ != __int128_t{positiveKeys_} * (positiveKeys_ + 1) || fading() > 0)
    return std::nullopt;
  return positiveKeys_;
}

} // namespace luaadv
