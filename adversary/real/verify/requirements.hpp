// What each feature needs of an interpreter, and the releases that cannot be held to it.
#pragma once

#include "adversary/real/verify/offer.hpp"

namespace luaadv::real {

/// A Lua expression that is true where something exists, and what to say where it is not.
struct Need {
  std::string_view expression;
  std::string_view lack;
};

inline constexpr std::string_view kAbsent = "it does not have that";
inline constexpr Need kCollectorNeed{
    R"lua(pcall(collectgarbage) and collectgarbage("count") + 1)lua",
    "it has no working collectgarbage"};
inline constexpr Need kGenerationsNeed{R"(pcall(collectgarbage, "generational"))", kAbsent};
inline constexpr Need kCoroutineNeed{"coroutine.create and coroutine.wrap and coroutine.yield",
                                     "it has no coroutine library"};
inline constexpr Need kMetatableNeed{"setmetatable and getmetatable and rawget and rawset",
                                     "it has no metatables"};
inline constexpr Need kLibraryNeed{
    "table.insert and table.remove and table.sort and table.concat and (table.unpack or unpack)",
    "it lacks some of the table library"};
inline constexpr Need kStepsNeed{R"(pcall(collectgarbage, "step"))", "its collector has no steps"};
inline constexpr Need kRawNeed{"rawget and rawset", "it has no rawget and rawset"};

struct FeatureNeed {
  Feature feature;
  Need need;
};

inline constexpr Need kFloatNeed{"1 / 2 > 0", "it has only integers"};
/// LuaJIT's commit 96fc114a mended this, a little before its versions became dates.
inline constexpr Need kNegativeZeroNeed{
    R"lua(not (jit and jit.status() and jit.version:gsub("%-beta%d", ""):find("%.%d$")))lua",
    "the compiler of LuaJIT before 2023 loses that key; -joff has it tried"};

inline constexpr std::array kFeatureNeeds = {
    FeatureNeed{Feature::Floats, kFloatNeed},
    FeatureNeed{Feature::NegativeZero, kFloatNeed},
    FeatureNeed{Feature::NegativeZero, kNegativeZeroNeed},
    FeatureNeed{Feature::LongStrings, {R"(("").rep)", "it has no string.rep"}},
    FeatureNeed{Feature::ExternalStrings, {"io.tmpfile()", "it has no io.tmpfile"}},
    FeatureNeed{Feature::Coroutines, kCoroutineNeed},
    FeatureNeed{Feature::Switches, kCoroutineNeed},
    FeatureNeed{Feature::Userdata,
                {"io.stdin and io.stdout and io.stderr", "it has no standard files"}},
    FeatureNeed{Feature::Pointers, {"debug.upvalueid", "it has no debug.upvalueid"}},
    FeatureNeed{Feature::LongConstructors,
                {"(loadstring or load) and string.rep", "it has no load"}},
    FeatureNeed{Feature::Pack, {"table.pack", kAbsent}},
    FeatureNeed{Feature::Create, {"table.create", kAbsent}},
    FeatureNeed{Feature::New, {R"(jit and require("table.new"))", kAbsent}},
    FeatureNeed{Feature::Varargs, {R"(load("return function(...u) end"))", kAbsent}},
    FeatureNeed{Feature::Clear, {R"(table.clear or jit and require("table.clear"))", kAbsent}},
    FeatureNeed{Feature::Move, {"table.move", kAbsent}},
    FeatureNeed{Feature::Library, kLibraryNeed},
    FeatureNeed{Feature::Sorts, kLibraryNeed},
    FeatureNeed{Feature::Environments, {"setfenv or _ENV", "it has neither setfenv nor _ENV"}},
    FeatureNeed{Feature::Raw, kRawNeed},
    FeatureNeed{Feature::Metatables, kMetatableNeed},
    FeatureNeed{Feature::LaterEvents, kMetatableNeed},
    FeatureNeed{Feature::Proxies, kMetatableNeed},
    FeatureNeed{Feature::Collections, kCollectorNeed},
    FeatureNeed{Feature::CollectorSteps, kCollectorNeed},
    FeatureNeed{Feature::CollectorSteps, kStepsNeed},
    FeatureNeed{Feature::Generations, kCollectorNeed},
    FeatureNeed{Feature::Generations, kGenerationsNeed},
    FeatureNeed{Feature::DyingKeys, kCollectorNeed},
    FeatureNeed{Feature::AllWeak, kCollectorNeed},
    FeatureNeed{Feature::AllWeak, kMetatableNeed},
    FeatureNeed{Feature::Weak, kCollectorNeed},
    FeatureNeed{Feature::Weak, kMetatableNeed},
    FeatureNeed{Feature::Ephemerons, kCollectorNeed},
    FeatureNeed{Feature::Ephemerons, kMetatableNeed},
    FeatureNeed{Feature::Release, kCollectorNeed},
    FeatureNeed{Feature::StartRefusals, kCollectorNeed},
    FeatureNeed{Feature::Refusals, kRawNeed},
    FeatureNeed{Feature::LateRefusals, kRawNeed}};

/// No step has the first of these without the second.
inline constexpr std::array<std::pair<Feature, Feature>, 17> kPrerequisites = {
    {{Feature::NegativeZero, Feature::Floats},
     {Feature::StrayKeys, Feature::Floats},
     {Feature::LongConstructors, Feature::Sizes},
     {Feature::LongConstructors, Feature::Constructors},
     {Feature::Sorts, Feature::Library},
     {Feature::StrictCalls, Feature::Library},
     {Feature::Environments, Feature::Strings},
     {Feature::ApiCreate, Feature::Api},
     {Feature::UserdataProxies, Feature::Api},
     {Feature::LaterEvents, Feature::Metatables},
     {Feature::Proxies, Feature::Metatables},
     {Feature::Metacalls, Feature::Metatables},
     {Feature::UserdataProxies, Feature::Metatables},
     {Feature::OldTables, Feature::CollectorSteps},
     {Feature::OldTables, Feature::Weak},
     {Feature::Finalizers, Feature::Weak},
     {Feature::AllWeak, Feature::Weak}}};

struct Release {
  Manual manual;
  int number = 0; ///< The 4 of 5.3.4.

  friend auto operator<=>(Release, Release) = default;
};

/// The manuals from `first` to `last` do not promise a feature, or no release keeps the promise.
struct Silence {
  Feature feature;
  Manual first;
  Manual last;
  std::string_view reason;
};

inline constexpr std::array kSilences = {
    Silence{Feature::Holes, Manual::Lua52, Manual::Lua52, "Lua 5.2 leaves it undefined"},
    Silence{Feature::LaterEvents, Manual::Lua51, Manual::Lua51, kAbsent},
    Silence{Feature::Ephemerons, Manual::Lua51, Manual::Lua51, kAbsent},
    Silence{Feature::Finalizers, Manual::Lua51, Manual::Lua51, kAbsent},
    Silence{Feature::ExternalStrings, Manual::Lua51, Manual::Lua54, kAbsent},
    Silence{Feature::Generations, Manual::Lua52, Manual::Lua52,
            "it is an experiment in Lua 5.2, and loses values of weak tables"},
};

/// A bug of every release from `first` up to the one that mended it.
struct StockBug {
  Feature feature;
  Release first;
  Release mended;
  std::string_view reason;
};

inline constexpr std::array kStockBugs = {
    // Lua's list of bugs has it as "dead keys with nil values can stay in weak tables".
    StockBug{Feature::AllWeak,
             {Manual::Lua52},
             {Manual::Lua53, 5},
             "Lua 5.2 to 5.3.4 read freed keys in such a table"},
    // These grow the array part first, which hides the keys that should have moved into it.
    StockBug{Feature::LateRefusals,
             {Manual::Lua51},
             {Manual::Lua53, 5},
             "that loses keys in LuaJIT and in every Lua up to 5.3.4"}};

} // namespace luaadv::real
