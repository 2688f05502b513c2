#include "properties/trials/simplify.hpp"

#include "properties/trials/extents.hpp"

#include <algorithm>
#include <climits>

namespace luaadv::properties {
namespace {

/// From `least` up towards `number`, so that the boldest is tried first.
std::vector<int> numbersBelow(int number, int least) {
  std::vector<int> numbers;
  for (int gap = number - least; gap > 0; gap /= 2) numbers.push_back(number - gap);
  return numbers;
}

/// Collects the ways to make one step simpler.
struct Simpler {
  Steps found;

  template <class One, class Member>
  void with(One one, Member One::* member, std::type_identity_t<Member> value) {
    one.*member = std::move(value);
    found.emplace_back(std::move(one));
  }
  template <class One>
  void lower(const One& one, int One::* member, int least) {
    for (const int number : numbersBelow(one.*member, least)) with(one, member, number);
  }
  template <class One, class Item>
  void thin(const One& one, std::vector<Item> One::* member) {
    const std::vector<Item>& items = one.*member;
    for (auto length = std::ssize(items); length > 0; length /= 2)
      for (std::ptrdiff_t end = std::ssize(items); end >= length; end -= length) {
        std::vector<Item> fewer = items;
        fewer.erase(fewer.begin() + end - length, fewer.begin() + end);
        with(one, member, fewer);
      }
  }
  template <class One>
  void plainValue(const One& one) {
    if (one.value.isNil()) return;
    with(one, &One::value, Datum::integer(0));
    with(one, &One::value, {one.value.sort, 0});
  }
  template <class One>
  void fewerKeys(const One& one) {
    const Keys& keys = one.keys;
    for (const int turns : numbersBelow(keys.count() - 1, 0)) {
      with(one, &One::keys, keys.part(keys.first, keys.first + keys.direction() * turns));
      with(one, &One::keys, keys.part(keys.last - keys.direction() * turns, keys.last));
    }
    if (keys.direction() < 0) with(one, &One::keys, keys.part(keys.last, keys.first));
  }
  template <class One>
  void simplerStart(const One& one) {
    Simpler ofStart;
    ofStart(one.start);
    for (Step& start : ofStart.found)
      with(one, &One::start, std::get<step::Start>(std::move(start)));
  }

  void operator()(const step::Start& start) {
    with(start, &step::Start::weakness, step::Weakness::None);
    with(start, &step::Start::maker, step::Maker::Constructor);
    lower(start, &step::Start::spread, 0);
    lower(start, &step::Start::slots, 0);
    lower(start, &step::Start::nodes, 0);
    thin(start, &step::Start::fields);
    thin(start, &step::Start::items);
    step::Start plain = start;
    for (Datum& item : plain.items) item = item.isNil() ? item : Datum::integer(1);
    for (step::Field& field : plain.fields)
      field.value = field.value.isNil() ? field.value : Datum::integer(1);
    found.emplace_back(plain);
    std::int64_t number = 0;
    for (step::Field& field : plain.fields) field.key = Datum::integer(--number);
    found.emplace_back(plain);
  }
  void operator()(const step::Write& write) {
    with(write, &step::Write::pace, step::Pace::None);
    with(write, &step::Write::route, step::Route::Index);
    plainValue(write);
    fewerKeys(write);
  }
  void operator()(const step::WitnessedWrite& write) {
    found.emplace_back(step::Write{write.keys, write.value, write.route});
    with(write, &step::WitnessedWrite::route, step::Route::Index);
    plainValue(write);
    fewerKeys(write);
  }
  void operator()(const step::WitnessedStart& start) {
    lower(start, &step::WitnessedStart::items, 1);
  }
  void operator()(const step::Plug& plug) { lower(plug, &step::Plug::times, 1); }
  void operator()(const step::Read& read) {
    with(read, &step::Read::route, step::Route::Index);
    fewerKeys(read);
    found.emplace_back(step::Walk{}); // It is longer, but needs no key of any sort.
  }
  void operator()(const step::BadWrite& write) {
    with(write, &step::BadWrite::route, step::Route::Index);
    plainValue(write);
  }
  void operator()(step::Length) {
    found.insert(found.end(), {step::Length::Unchecked, step::Length::Checked});
  }
  void operator()(const step::Walk& walk) {
    with(walk, &step::Walk::iterator, step::Iterator::Next);
    with(walk, &step::Walk::pace, step::Pace::None);
    with(walk, &step::Walk::edit, step::Edit::None);
    with(walk, &step::Walk::edit, step::Edit::RemoveAll);
  }
  void operator()(const step::Resume& resume) {
    with(resume, &step::Resume::pace, step::Pace::None);
    with(resume, &step::Resume::removed, false);
    found.emplace_back(step::Write{Keys::only(resume.key), {}});
  }
  void operator()(const step::ListEdit& edit) {
    lower(edit, &step::ListEdit::times, 1);
    lower(edit, &step::ListEdit::position, 0);
    plainValue(edit);
  }
  void operator()(const step::Call& call) {
    using step::Call;
    with(call, &Call::byUserdata, false);
    with(call, &Call::strict, false);
    with(call, &Call::spelling, step::Spelling::Plain);
    with(call, &Call::separator, step::Separator::None);
    with(call, &Call::comparator, step::Comparator::None);
    with(call, &Call::transfer, step::Transfer::Within);
    with(call, &Call::last, std::nullopt);
    with(call, &Call::first, std::nullopt);
    for (const std::int64_t small : {1, 2, 3}) {
      with(call, &Call::first, small);
      with(call, &Call::last, small);
      with(call, &Call::target, small);
    }
    plainValue(call);
  }
  void operator()(const step::Handle& handle) {
    with(handle, &step::Handle::inANewMetatable, false);
    with(handle, &step::Handle::callee, step::Callee::Plain);
    with(handle, &step::Handle::handler, step::Handler::Constant);
    with(handle, &step::Handle::handler, step::Handler::Table);
    with(handle, &step::Handle::length, 0);
  }
  /// Each try of a large step is dear, and it is a width that matters.
  void narrower(const Step& step, int least = 1, int most = INT_MAX) {
    for (int width = least; width <= most && width + 1 < countOf(step); width *= 2)
      found.push_back(withCount(step, width + 1));
  }
  void operator()(const step::Bulk& bulk) {
    using step::Bulk;
    using Check = Bulk::Check;
    constexpr int kCheapWidth = 1 << CHAR_BIT;
    narrower(bulk, 1, kCheapWidth);
    // The time may allow only a few more tries, so these take most of the lines at once.
    Bulk unprobed = bulk;
    unprobed.probes = {};
    with(unprobed, &Bulk::checks, {});
    with(unprobed, &Bulk::checks,
         bulk.checks.without(
             {Check::Edges, Check::Library, Check::Metatables, Check::Ipairs, Check::Falses}));
    with(bulk, &Bulk::checks, {});
    narrower(bulk, 2 * kCheapWidth);
    for (const Check check : allOf<Check, static_cast<std::size_t>(Check::Concat) + 1>())
      with(bulk, &Bulk::checks, bulk.checks.without({check}));
    with(bulk, &Bulk::probes, {});
    for (const step::Route route : Bulk::kRoutes)
      with(bulk, &Bulk::probes, bulk.probes.without({route}));
    with(bulk, &Bulk::strangers, 0);
    with(bulk, &Bulk::endsInACall, false);
    with(bulk, &Bulk::edit, Bulk::Edit::None);
    with(bulk, &Bulk::route, step::Route::Index);
    with(bulk, &Bulk::collects, false);
    with(bulk, &Bulk::weakness, step::Weakness::None);
    with(bulk, &Bulk::freshValues, false);
    with(bulk, &Bulk::presized, std::nullopt);
    with(bulk, &Bulk::fill, Bulk::Fill::Up);
    with(bulk, &Bulk::at, 1);
  }
  void operator()(const step::Sorting& sorting) {
    using step::Sorting;
    with(sorting, &Sorting::element, Sorting::Element::Integer);
    with(sorting, &Sorting::callee, step::Callee::Plain);
    with(sorting, &Sorting::comparator, step::Comparator::None);
    with(sorting, &Sorting::ties, 1);
    with(sorting, &Sorting::order, Sorting::Order::Sorted);
    with(sorting, &Sorting::order, Sorting::Order::Reversed);
    narrower(sorting);
  }
  void operator()(step::Method method) {
    lower(method, &step::Method::ancestors, 0);
    lower(method, &step::Method::others, 0);
  }
  void operator()(step::Lifetime lifetime) {
    with(lifetime, &step::Lifetime::former, lifetime.weakness);
  }
  void operator()(const step::Aging& aging) {
    with(aging, &step::Aging::weakness, step::Weakness::None);
    with(aging, &step::Aging::hasYoungKeys, false);
    lower(aging, &step::Aging::entries, 1);
  }
  void operator()(const step::NewCall& call) {
    with(call, &step::NewCall::refusal, std::nullopt);
    with(call, &step::NewCall::pace, step::Pace::None);
    with(call, &step::NewCall::variety, 0);
  }
  void operator()(step::LongString string) { narrower(string); }
  void operator()(const step::Disorder& disorder) { lower(disorder, &step::Disorder::count, 2); }
  void operator()(step::Collect) {
    found.insert(found.end(), {step::Collect::Full, step::Collect::Step});
  }
  void operator()(const step::Starve& starve) { fewerKeys(starve); }
  void operator()(const step::StarveStart& starve) { simplerStart(starve); }
  void operator()(const step::ReleaseStart& release) { simplerStart(release); }
  void operator()(const step::Churn& churn) {
    found.emplace_back(step::Write{churn.keys, Datum::integer(0)});
    lower(churn, &step::Churn::turns, 1);
    fewerKeys(churn);
  }
  void operator()(const step::Turnover& turnover) {
    with(turnover, &step::Turnover::weakness, step::Weakness::None);
    with(turnover, &step::Turnover::tables, 1);
  }
  void operator()(const step::Govern& govern) { with(govern, &step::Govern::ofUserdata, false); }
  void operator()(const step::Chase&) { found.emplace_back(step::Chase{false}); }
  void operator()(const step::Chain& chain) {
    with(chain, &step::Chain::pace, step::Pace::None);
    with(chain, &step::Chain::alternates, false);
    lower(chain, &step::Chain::links, 1);
  }
  void operator()(const auto&) {}
};

class StepSimplifier {
public:
  StepSimplifier(Steps failing, const std::function<bool(const Steps&)>& adopt,
                 const std::function<bool()>& giveUp)
      : steps_(std::move(failing)), adopt_(adopt), giveUp_(giveUp) {}

  void run() {
    while (std::exchange(changed_, false) && !giveUp_()) {
      for (auto length = (std::ssize(steps_) + 1) / 2; length > 0; length -= (length + 1) / 2)
        dropChunks(length);
      for (std::size_t at = steps_.size(); at-- > 0;) simplifyStep(at);
      for (std::size_t at = steps_.size(); at-- > 0;) loopOverItems(at);
      if (!changed_)
        for (std::size_t at = 0; at < steps_.size(); ++at) renameKeysOf(at);
      if (!changed_) mergeWrites();
    }
  }

private:
  bool offer(Steps candidate) {
    if (giveUp_() || !adopt_(candidate)) return false;
    steps_ = std::move(candidate);
    return changed_ = true;
  }

  /// From the end, since all that follows the failure can go.
  void dropChunks(std::ptrdiff_t length) {
    for (std::ptrdiff_t end = std::ssize(steps_); end > 0 && !giveUp_(); end -= length) {
      Steps shorter = steps_;
      shorter.erase(shorter.begin() + std::max<std::ptrdiff_t>(0, end - length),
                    shorter.begin() + end);
      offer(std::move(shorter));
    }
  }

  void simplifyStep(std::size_t at) {
    for (bool better = true; better && !giveUp_();) {
      Simpler simpler;
      std::visit(simpler, steps_[at]);
      better = std::ranges::any_of(simpler.found, [&](const Step& step) {
        Steps candidate = steps_;
        candidate[at] = step;
        return offer(std::move(candidate));
      });
    }
  }

  /// A long constructor takes many lines, and a loop one.
  void loopOverItems(std::size_t at) {
    const auto* start = std::get_if<step::Start>(&steps_[at]);
    if (start == nullptr || start->items.empty()) return;
    const step::Write loop{{Datum::integer(0), 1, 1, static_cast<int>(start->items.size())},
                           Datum::integer(0)};
    Steps candidate = steps_;
    candidate[at] = step::Start{.fields = start->fields, .weakness = start->weakness};
    candidate.emplace(candidate.begin() + static_cast<std::ptrdiff_t>(at) + 1, loop);
    offer(std::move(candidate));
  }

  /// A key is written in one step and read in another, so it changes in all of them at once.
  void renameKeysOf(std::size_t at) {
    for (const std::int64_t scale : {1, -1})
      for (const Sort sort : {Sort::Integer, Sort::Text})
        if (const Keys* old = keysOf(steps_[at]); old != nullptr && !giveUp_())
          offer(renamed(*old, {sort}, scale));
  }

  Steps renamed(const Keys& old, Datum origin, std::int64_t scale) const {
    Steps candidate = steps_;
    for (Step& step : candidate)
      if (Keys* keys = keysOf(step); keys && keys->origin == old.origin && keys->scale == old.scale)
        *keys = {origin, scale, keys->first, keys->last};
    return candidate;
  }

  /// Often only the number of keys matters, and one loop can stand for many steps.
  void mergeWrites() {
    constexpr int kFillerStart = 100; // Clear of the small keys that a shrunk trial has.
    for (std::ptrdiff_t first = 0; first < std::ssize(steps_); ++first)
      for (std::ptrdiff_t end = std::ssize(steps_) - 1; end > first + 1 && !giveUp_(); --end) {
        int added = 0;
        for (const Step& step : std::span(steps_.begin() + first, steps_.begin() + end))
          if (const auto* write = std::get_if<step::Write>(&step); write && !write->value.isNil())
            added += write->keys.count();
        Steps candidate = steps_;
        candidate.erase(candidate.begin() + first + 1, candidate.begin() + end);
        candidate[static_cast<std::size_t>(first)] = step::Write{
            {Datum::integer(0), -1, kFillerStart, kFillerStart + added - 1}, Datum::integer(0)};
        if (added > 0 && offer(std::move(candidate))) break;
      }
  }

  Steps steps_;
  const std::function<bool(const Steps&)>& adopt_;
  const std::function<bool()>& giveUp_;
  bool changed_ = true;
};

} // namespace

void simplifySteps(Steps failing, const std::function<bool(const Steps&)>& adopt,
                   const std::function<bool()>& giveUp) {
  StepSimplifier(std::move(failing), adopt, giveUp).run();
}

} // namespace luaadv::properties
