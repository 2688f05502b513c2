#include "properties/trials/steps.hpp"

#include "properties/trials/tuning.hpp"

namespace luaadv::properties {
namespace {

struct FeatureFinder {
  using enum Feature;
  Features found;

  void addKey(Datum key) {
    found.add(featuresOf(key.sort));
    found.add(NegativeZero, key == Datum::real(-0.0));
    key = key.normal();
    found.add(FarKeys, key.sort == Sort::Integer && key.index > kFarthestNearKey);
  }
  void add(const Keys& keys) {
    addKey(keys.at(keys.first));
    addKey(keys.at(keys.last));
  }
  void add(step::Route route) {
    found.add(ExternalStrings,
              route == step::Route::External || route == step::Route::ExternalByApi);
    found.add(UserdataProxies, route == step::Route::Userdata);
  }
  void add(step::Weakness weakness) {
    found.add(Weak, weakness != step::Weakness::None);
    found.add(AllWeak, hasWeakKeys(weakness) && hasWeakValues(weakness));
  }
  void add(step::Callee callee) {
    found.add(Coroutines, callee == step::Callee::InC);
    if (callee == step::Callee::Busy) found.add({Collections, Library});
  }
  void add(step::Pace pace) {
    found.add(Holes, pace == step::Pace::Length);
    found.add(CollectorSteps, pace == step::Pace::CollectorStep);
    found.add(Collections, pace == step::Pace::Collection);
  }
  void add(step::Refusal refusal) { found.add(refusal.allocation == 1 ? Refusals : LateRefusals); }

  void operator()(const step::Start& start) {
    found.add(step::kMakerFeatures[static_cast<std::size_t>(start.maker)],
              start.maker != step::Maker::Constructor || !start.items.empty() ||
                  !start.fields.empty());
    add(start.weakness);
    for (const Datum item : start.items) found.add(featuresOf(item.sort));
    for (const auto& [key, value] : start.fields) {
      addKey(key);
      found.add(featuresOf(value.sort));
    }
  }
  void operator()(const step::Write& write) {
    add(write.keys);
    found.add(featuresOf(write.value.sort));
    add(write.route);
    add(write.pace);
  }
  void operator()(const step::WitnessedWrite& write) {
    (*this)(write.unwitnessed());
    found.add(Weak);
  }
  void operator()(const step::WitnessedStart&) {
    found.add({Constructors, Fresh, CollectorSteps, Weak});
  }
  void operator()(const step::Read& read) {
    add(read.keys);
    add(read.route);
  }
  void operator()(const step::BadWrite& write) {
    found.add(BadKeys);
    found.add(featuresOf(write.value.sort));
    add(write.route);
  }
  void operator()(step::Length) {}
  void operator()(const step::Plug&) { found.add(Holes); }
  void operator()(const step::Walk& walk) {
    found.add(Switches, walk.iterator == step::Iterator::Coroutine);
    found.add(Edits, walk.edit != step::Edit::None);
    add(walk.pace);
  }
  void operator()(const step::Resume& resume) {
    found.add(Resumes);
    addKey(resume.key);
    add(resume.pace);
  }
  void operator()(step::Method method) {
    found.add({LongStrings, Objects});
    found.add(Proxies, method.ancestors > 0);
  }
  void operator()(step::Lifetime lifetime) {
    using Type = step::Lifetime::Type;
    found.add({Fresh, Collections, Weak});
    found.add(Coroutines, lifetime.type == Type::ClosureInC || lifetime.type == Type::Coroutine);
    found.add(UserdataProxies, lifetime.type == Type::Userdata);
    add(lifetime.weakness);
    add(lifetime.former);
  }
  void operator()(step::Metacall) { found.add({Metatables, Metacalls}); }
  void operator()(const step::Aging& aging) {
    found.add({Fresh, Strings, CollectorSteps, Collections});
    add(aging.weakness);
  }
  void operator()(const step::NewCall& call) {
    found.add(Raw);
    add(call.pace);
    if (call.refusal) add(call.refusal->lasting ? *call.refusal : step::Refusal());
  }
  void operator()(step::Stray) { found.add({StrayKeys, Floats}); }
  void operator()(const step::ListEdit& edit) { found.add(featuresOf(edit.value.sort)); }
  void operator()(step::Whole) {}
  void operator()(const step::Call& call) {
    found.add(featuresOf(call.value.sort));
    found.add(Floats, call.spelling == step::Spelling::Floats);
    found.add(UserdataProxies, call.byUserdata);
    found.add(StrictCalls, call.strict);
    if (call.function == step::Function::Move) found.add(FarKeys, call.target > kFarthestNearKey);
  }
  void operator()(step::Misuse) { found.add({Library, StrictCalls}); }
  void operator()(const step::Handle& handle) {
    found.add(Metatables);
    found.add(Proxies, handle.handler > step::Handler::Constant);
    found.add(LaterEvents, handle.event == Event::Length || handle.event == Event::Pairs);
    add(handle.callee);
  }
  void operator()(step::Constants) { found.add({Constructors, Floats}); }
  void operator()(step::LongString) { found.add({Sizes, LongStrings}); }
  void operator()(step::Unhandle) { found.add(Metatables); }
  void operator()(step::Age) { found.add(featuresOf(Sort::Young)); }
  void operator()(step::Revival revival) {
    found.add(Finalizers);
    add(revival.weakness);
    found.add(CollectorSteps, revival.age > 0);
  }
  void operator()(const step::Bulk& bulk) {
    using Fill = step::Bulk::Fill;
    found.add(Sizes);
    found.add(featuresOf(bulk.sort));
    addKey(bulk.isList() ? Datum::integer(1) : bulk.keys(1, 1).at(bulk.count));
    if (bulk.presized) found.add(step::kMakerFeatures[static_cast<std::size_t>(*bulk.presized)]);
    found.add(Constructors, bulk.fill >= Fill::Literals && bulk.fill != Fill::Pack);
    found.add(LongConstructors, bulk.fill >= Fill::Literals && !bulk.takesResults());
    found.add(Pack, bulk.fill == Fill::Pack);
    found.add(Varargs, bulk.fill == Fill::Varargs);
    found.add(Fresh, bulk.freshValues);
    found.add(Edits, bulk.edit == step::Bulk::Edit::Comb);
    found.add(Collections, bulk.collects);
    found.add(Metatables, bulk.checks.has(step::Bulk::Check::Metatables));
    if (bulk.checks.has(step::Bulk::Check::Falses)) found.add({Booleans, Edits});
    found.add(Holes, bulk.checks.has(step::Bulk::Check::Length) && !lengthOf(bulk));
    add(bulk.weakness);
  }
  void operator()(step::HugeKey key) {
    found.add({Sizes, LongStrings, Collections, Weak});
    found.add(AllWeak, key.allWeak);
  }
  void operator()(const step::Sorting& sorting) {
    using Element = step::Sorting::Element;
    found.add(Sorts);
    found.add(Sizes, sorting.count > drawing::kLongestAdversarialSort);
    found.add(Floats, sorting.element == Element::Float || sorting.element == Element::Mixed ||
                          sorting.element == Element::MixedLarge);
    found.add(Strings, sorting.element == Element::String || sorting.element == Element::Numeral);
    found.add(LongStrings, sorting.element == Element::Binary);
    found.add(Booleans, sorting.element == Element::Boolean);
    add(sorting.callee);
    found.add(Metatables, sorting.element == Element::Object);
  }
  void operator()(const step::Disorder&) { found.add({Sorts, StrictCalls}); }
  void operator()(const step::Govern& govern) {
    found.add(Metatables);
    found.add(LaterEvents, govern.event == Event::Length || govern.event == Event::Mode);
    found.add(Weak, govern.event == Event::Mode);
    found.add(UserdataProxies, govern.ofUserdata);
  }
  void operator()(step::Collect how) {
    found.add(how == step::Collect::Full ? Collections : CollectorSteps);
  }
  void operator()(step::Litter) { found.add({Collections, LongStrings}); }
  void operator()(step::Mode mode) {
    found.add(mode == step::Mode::Generational ? Generations : CollectorSteps);
  }
  void operator()(const step::Starve& starve) {
    add(starve.keys);
    add(starve.refusal);
  }
  void operator()(const step::StarveStart& starve) {
    (*this)(starve.start);
    found.add(StartRefusals);
  }
  void operator()(const step::Churn& churn) { add(churn.keys); }
  void operator()(const step::Turnover& turnover) {
    found.add(DyingKeys);
    found.add(featuresOf(turnover.sort));
    add(turnover.weakness);
  }
  void operator()(const step::Crowd& crowd) {
    found.add(DyingKeys);
    found.add(featuresOf(crowd.sort));
  }
  void operator()(const step::Chase&) { found.add({Holes, FarKeys}); }
  void operator()(const step::Chain& chain) {
    found.add(Ephemerons);
    add(chain.pace);
  }
  void operator()(const step::Release& release) {
    found.add(Release);
    if (release.refusal) add(*release.refusal);
  }
  void operator()(const step::ReleaseStart& release) {
    found.add(Release);
    (*this)(release.start);
  }
};

} // namespace

Features featuresOf(Sort sort) {
  switch (sort) {
  case Sort::Nil:
  case Sort::Integer: return {};
  case Sort::Boolean: return {Feature::Booleans};
  case Sort::Float: return {Feature::Floats};
  case Sort::Name:
  case Sort::Text: return {Feature::Strings};
  case Sort::Event:
  case Sort::Handler: return {Feature::Metatables};
  case Sort::Repeat:
  case Sort::LongHead:
  case Sort::LongMiddle:
  case Sort::LongTail: return {Feature::LongStrings};
  case Sort::Table:
  case Sort::Closure:
  case Sort::Builtin: return {Feature::Objects};
  case Sort::Coroutine: return {Feature::Coroutines};
  case Sort::Userdata: return {Feature::Userdata};
  case Sort::Pointer: return {Feature::Pointers};
  case Sort::FreshTable:
  case Sort::FreshClosure: return {Feature::Fresh};
  case Sort::Young: return specOf(TableState::Old).needs;
  }
  return {};
}

Features featuresOf(const Step& step) {
  FeatureFinder finder;
  std::visit(finder, step);
  const Ways ways = waysOf(step);
  for (const Way way : kWays)
    if (ways.has(way) && !kPlainWays.has(way)) finder.found.add(specOf(way).needs);
  return finder.found;
}

Traits traitsOf(const Step& step) { return {featuresOf(step), waysOf(step).without(kPlainWays)}; }

Traits traitsOf(const Steps& steps) {
  Traits traits;
  for (const Step& step : steps) traits.add(traitsOf(step));
  return traits;
}

bool usesTheTable(const Step& step) {
  using namespace step;
  return !holdsAnyOf<Start, Mode, Collect, StarveStart, Chase, Chain, WitnessedStart, Turnover,
                     Release, Litter, Method, Crowd, ReleaseStart, Misuse, Revival, Bulk, Sorting,
                     Disorder, HugeKey, LongString, Constants, Lifetime, Metacall, Aging>(step);
}

Keys* keysOf(Step& step) {
  return std::visit(
      [](auto& one) -> Keys* {
        if constexpr (requires { one.keys; }) return &one.keys;
        return nullptr;
      },
      step);
}

const Keys* keysOf(const Step& step) { return keysOf(const_cast<Step&>(step)); }

} // namespace luaadv::properties
