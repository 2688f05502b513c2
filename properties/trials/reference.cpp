#include "properties/trials/reference.hpp"

#include "properties/trials/library.hpp"

#include <algorithm>

namespace luaadv::properties {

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
  void putBehind(Datum key, Datum value) const {
    if (key.isFresh()) key.index = ++table.freshKeys_;
    if (value.isNil())
      table.behind_.erase(key.normal());
    else
      table.behind_[key.normal()] = value;
  }
  void store(Datum key, Datum value, step::Route route) const {
    if (route == step::Route::Behind) return putBehind(key, value);
    if (isRaw(route) || !table.handles(Event::NewIndex) ||
        (!key.isFresh() && !table.get(key).isNil()))
      return put(key, value);
    if (table.handler(Event::NewIndex) != step::Handler::Constant) putBehind(key, value);
  }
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
    const Traits traits = table.traits_;
    table = Reference(table.dialect_);
    table.traits_ = traits;
    table.weakness_ = start.weakness;
    std::int64_t index = 0;
    for (const Datum item : start.items) putAt(++index, item);
    for (const auto& [key, value] : start.fields) put(key, value);
    if (packs(start.maker)) put(kCountName, Datum::integer(index));
  }
  void operator()(const step::Write& write) const {
    write.keys.forEachTurn(
        [&](int turn) { store(write.keys.at(turn), write.value.inTurn(turn), write.route); });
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
    step::Call call{adds(edit.call) ? step::Function::Insert : step::Function::Remove};
    if (edit.position != 0) call.first = edit.position;
    for (int turn = 1; turn <= edit.times; ++turn) {
      call.value = edit.value.inTurn(turn);
      (*this)(call);
    }
  }
  void operator()(step::Whole call) const {
    if (call == step::Whole::Clear) removeIf([](Datum, Datum) { return true; });
  }
  void operator()(const step::Call& call) const {
    const bool out = call.function == step::Function::Move && call.transfer == step::Transfer::Out;
    const CallResult outcome = *outcomeOf(table, call);
    for (const auto& [index, value] : outcome.stores)
      store(Datum::integer(index), value, out ? step::Route::Behind : table.routeOfTheLibrary());
  }
  void operator()(const step::Handle& handle) const {
    table.handlers_[static_cast<std::size_t>(handle.event)] = handle.handler;
    if (handle.event == Event::Length) table.handledLength_ = handle.length;
  }
  void operator()(step::Unhandle) const { table.handlers_ = {}; }
  /// A compiler may keep a closure for itself, so only tables are sure to go.
  void operator()(step::Collect how) const {
    if (how != step::Collect::Full || !table.isWeak()) return;
    removeIf([&](Datum key, Datum value) {
      return (key.sort == Sort::FreshTable && table.isFading(key, {})) ||
             (value.isFreshTable() && table.isFading({}, value));
    });
  }
  void operator()(const step::Starve& starve) const { lose(starve.keys.origin); }
  void operator()(const step::Churn& churn) const { lose(churn.keys.origin); }
  void operator()(const step::NewCall&) const { table.isKnown_ = false; }
  /// The other steps leave the entries as they were.
  void operator()(const auto&) const {}
};

void Reference::apply(const Step& step, const Listener& listener) {
  traits_.add(traitsOf(step));
  std::visit(Applier{*this, listener}, step);
}

Datum Reference::get(Datum key, step::Route route) const {
  const Entries& entries = route == step::Route::Behind ? behind_ : entries_;
  if (const auto entry = entries.find(key.normal()); entry != entries.end()) return entry->second;
  if (isRaw(route) || route == step::Route::Behind || !handles(Event::Index)) return {};
  return handler(Event::Index) == step::Handler::Constant ? kHandled
                                                          : get(key, step::Route::Behind);
}

bool Reference::isFading(Datum key, Datum value) const {
  return (key.isFresh() && hasWeakKeys(weakness_)) || (value.isFresh() && hasWeakValues(weakness_));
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

} // namespace luaadv::properties
