#include "properties/trials/steps.hpp"

namespace luaadv::properties {
namespace {

struct WaysOfARoute {
  Way get;
  Way set;
};

/// A compiler has instructions of their own for a name, and for a constant that fits a byte.
WaysOfARoute waysOfIndexing(const Keys& keys) {
  const Datum key = keys.at(keys.first);
  if (keys.count() == 1 && key.sort == Sort::Integer && key.index >= 0 && key.index <= UINT8_MAX)
    return {Way::GetIndex, Way::SetIndex};
  if (key.sort == Sort::Name || key.sort == Sort::Event) return {Way::GetField, Way::SetField};
  return {Way::GetKey, Way::SetKey};
}

WaysOfARoute waysOf(step::Route route, const Keys& keys) {
  using enum Way;
  switch (route) {
  case step::Route::Index: return waysOfIndexing(keys);
  case step::Route::Raw: return {RawGet, RawSet};
  case step::Route::Api: return {ApiRawGetIndex, ApiRawSetIndex};
  case step::Route::Field: return {ApiGetField, ApiSetField};
  case step::Route::ApiIndex: return {ApiGetIndex, ApiSetIndex};
  case step::Route::ExternalByApi:
  case step::Route::ApiKey: return {ApiGetKey, ApiSetKey};
  case step::Route::ApiPointer: return {ApiRawGetPointer, ApiRawSetPointer};
  case step::Route::Upvalue: return {GetUpvalue, SetUpvalue};
  case step::Route::Global: return {GetGlobal, SetGlobal};
  case step::Route::Method: return {Method, Method};
  default: return {GetKey, SetKey};
  }
}

struct WayFinder {
  using enum Way;

  Ways operator()(const step::Write& write) const {
    if (write.route == step::Route::Behind) return {};
    return {waysOf(write.route, write.keys).set};
  }
  Ways operator()(const step::WitnessedWrite& write) const { return (*this)(write.unwitnessed()); }
  Ways operator()(const step::Read& read) const {
    if (read.route == step::Route::Behind) return {};
    return {waysOf(read.route, read.keys).get};
  }
  Ways operator()(const step::BadWrite& write) const { return {waysOf(write.route, {}).set}; }
  Ways operator()(step::Length length) const {
    constexpr std::array kOfEach = {Length, Length, RawLength, ApiLength, ApiRawLength};
    return {kOfEach[static_cast<std::size_t>(length)]};
  }
  Ways operator()(const step::Walk& walk) const {
    constexpr std::array kOfEach = {Next, Pairs, Next, Next, ApiNext};
    return {kOfEach[static_cast<std::size_t>(walk.iterator)]};
  }
  Ways operator()(const step::ListEdit& edit) const {
    return {isByHand(edit.call) ? Length : adds(edit.call) ? Insert : Remove};
  }
  Ways operator()(step::Whole call) const { return {call == step::Whole::Clear ? Clear : Ipairs}; }
  Ways operator()(const step::Call& call) const {
    constexpr std::array kOfEach = {Insert, Remove, Move, Concat, Unpack, Sort};
    return {kOfEach[static_cast<std::size_t>(call.function)]};
  }
  Ways operator()(const step::Bulk& bulk) const {
    using Check = step::Bulk::Check;
    using Edit = step::Bulk::Edit;
    using Fill = step::Bulk::Fill;
    const auto [get, set] = waysOf(bulk.route, bulk.keys(1, 2));
    Ways ways = {get, set};
    for (const step::Route route : step::Bulk::kRoutes)
      if (const auto [probeGet, probeSet] = waysOf(route, bulk.keys(1, 2)); bulk.probes.has(route))
        ways.add({probeGet, probeSet});
    if (bulk.checks.has(Check::Library)) ways.add({Length, Insert, Remove, Concat, Unpack});
    ways.add(Length, bulk.fill == Fill::Append || bulk.checks.has(Check::Length));
    ways.add(Insert, bulk.fill == Fill::Insert || bulk.edit == Edit::Insert);
    ways.add(Remove, bulk.edit == Edit::Remove);
    ways.add(Move, bulk.edit >= Edit::MoveUp);
    ways.add(Unpack, bulk.takesResults());
    ways.add(Ipairs, bulk.checks.has(Check::Ipairs));
    ways.add(Concat, bulk.checks.has(Check::Concat));
    return ways;
  }
  Ways operator()(step::LongString string) const {
    return string.use == step::LongString::Use::Concat ? Ways{Concat} : Ways{};
  }
  Ways operator()(const step::Sorting&) const { return {Sort}; }
  Ways operator()(const step::Disorder&) const { return {Sort}; }
  Ways operator()(const auto&) const { return {}; }
};

} // namespace

std::string Traits::text() const {
  std::vector<std::string_view> names;
  Features implied;
  for (const Way way : kWays)
    if (ways.has(way)) {
      names.push_back(specOf(way).name);
      implied.add(specOf(way).needs);
    }
  for (const Feature feature : kFeatures)
    if (features.without(implied).has(feature)) names.push_back(featureName(feature));
  std::string text;
  for (const std::string_view name : names) text.append(text.empty() ? "" : " + ").append(name);
  return text;
}

Ways waysOf(const Step& step) { return std::visit(WayFinder(), step); }

} // namespace luaadv::properties
