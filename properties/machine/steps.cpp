#include "properties/machine/steps.hpp"

namespace luaadv {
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
    found.add(Raw, route == step::Route::Raw);
    found.add(Api, route == step::Route::Api || route == step::Route::Field);
    found.add(ExternalStrings, route == step::Route::External);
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
    found.add(Weak, start.weakness != step::Weakness::None);
    found.add(AllWeak, start.weakness == step::Weakness::Both);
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
  void operator()(step::Length) { found.add(Length); }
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
  void operator()(step::Method) { found.add({LongStrings, Objects}); }
  void operator()(step::Stray) { found.add({StrayKeys, Floats}); }
  void operator()(const step::ListEdit& edit) {
    found.add(isByHand(edit.call) ? Length : Library);
    found.add(featuresOf(edit.value.sort));
  }
  void operator()(step::Whole call) { found.add(call == step::Whole::Clear ? Clear : Library); }
  void operator()(const step::Unpack&) { found.add(Library); }
  void operator()(const step::Move&) { found.add(Move); }
  void operator()(const step::Handle&) { found.add(Metatables); }
  void operator()(const step::Govern& govern) {
    found.add(Metatables);
    found.add(LaterEvents, govern.event == Event::Length || govern.event == Event::Mode);
    found.add(Weak, govern.event == Event::Mode);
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
  }
  return {};
}

Features featuresOf(const Step& step) {
  FeatureFinder finder;
  std::visit(finder, step);
  return finder.found;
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

} // namespace luaadv
