// The *ways* into a table, such as `t.x` or `lua_rawgeti`, and the states that each can find it in.
// An interpreter has a path of its own for most *pairs* of the two, so one trial in three aims at a
// pair. The first five states come from the reference table, so on a build that no rules fit they
// are its best guess.
#pragma once

#include "properties/trials/features.hpp"

#include <string>

namespace luaadv::properties {

enum class Way : std::uint8_t {
  GetIndex,
  GetField,
  GetKey,
  SetIndex,
  SetField,
  SetKey,
  Next, ///< Up to here, every trial takes them to fill and to check its table.
  GetUpvalue,
  SetUpvalue,
  GetGlobal,
  SetGlobal,
  Method,
  Length,
  Pairs,
  Ipairs,
  RawGet,
  RawSet,
  RawLength,
  Insert,
  Remove,
  Move,
  Concat,
  Unpack,
  Sort,
  Clear,
  ApiRawGetIndex,
  ApiRawSetIndex,
  ApiGetIndex,
  ApiSetIndex,
  ApiGetField,
  ApiSetField,
  ApiGetKey,
  ApiSetKey,
  ApiRawGetPointer,
  ApiRawSetPointer,
  ApiNext,
  ApiLength,
  ApiRawLength,
};

struct WaySpec {
  std::string_view name; ///< For the C API, that of its function.
  Features needs;
};

inline constexpr std::array<WaySpec, 38> kWaySpecs = {{
    {"t[1]"},
    {"t.x", {Feature::Strings}},
    {"t[k]"},
    {"t[1] = v"},
    {"t.x = v", {Feature::Strings}},
    {"t[k] = v"},
    {"next"},
    {"upvalue.x", {Feature::Strings}},
    {"upvalue.x = v", {Feature::Strings}},
    {"a global's value", {Feature::Strings, Feature::Environments}},
    {"a global's assignment", {Feature::Strings, Feature::Environments}},
    {"t:x()", {Feature::Strings, Feature::Fresh}},
    {"#t", {Feature::Length}},
    {"pairs"},
    {"ipairs", {Feature::Library}},
    {"rawget", {Feature::Raw}},
    {"rawset", {Feature::Raw}},
    {"rawlen", {Feature::Raw, Feature::Length}},
    {"table.insert", {Feature::Library}},
    {"table.remove", {Feature::Library}},
    {"table.move", {Feature::Move}},
    {"table.concat", {Feature::Library}},
    {"table.unpack", {Feature::Library}},
    {"table.sort", {Feature::Library}},
    {"table.clear", {Feature::Clear}},
    {"lua_rawgeti", {Feature::Api}},
    {"lua_rawseti", {Feature::Api}},
    {"lua_geti", {Feature::Api}},
    {"lua_seti", {Feature::Api}},
    {"lua_getfield", {Feature::Api, Feature::Strings}},
    {"lua_setfield", {Feature::Api, Feature::Strings}},
    {"lua_gettable", {Feature::Api}},
    {"lua_settable", {Feature::Api}},
    {"lua_rawgetp", {Feature::Api, Feature::Pointers}},
    {"lua_rawsetp", {Feature::Api, Feature::Pointers}},
    {"lua_next", {Feature::Api}},
    {"lua_len", {Feature::Api, Feature::Length}},
    {"lua_rawlen", {Feature::Api, Feature::Length}},
}};
static_assert(kWaySpecs.size() == static_cast<std::size_t>(Way::ApiRawLength) + 1);
inline constexpr auto kWays = allOf<Way, kWaySpecs.size()>();
using Ways = EnumSet<Way>;

inline constexpr Ways kPlainWays = {Way::GetIndex, Way::GetField, Way::GetKey, Way::SetIndex,
                                    Way::SetField, Way::SetKey,   Way::Next};

constexpr const WaySpec& specOf(Way way) { return kWaySpecs[static_cast<std::size_t>(way)]; }

enum class TableState : std::uint8_t {
  FullArray,
  SpareSlots,
  ListInHash,
  NoHashPart,
  DeletedKey,
  LowHint, ///< `#` last stopped at a hole, which has since been filled.
  Old,
  Weak,
  IndexFunction,
  IndexTable,
  NewIndexFunction,
  NewIndexTable,
  Length,
  Pairs,
};

inline constexpr std::array<WaySpec, 14> kStateSpecs = {{
    {"a full array part"},
    {"spare slots"},
    {"a list in the hash part"},
    {"no hash part"},
    {"a deleted key"},
    {"a hole that # has seen and that is filled", {Feature::Length}},
    {"an old table with a young value",
     {Feature::OldTables, Feature::CollectorSteps, Feature::Weak}},
    {"__mode", {Feature::Weak}},
    {"a function as __index", {Feature::Metatables}},
    {"a table as __index", {Feature::Metatables, Feature::Proxies}},
    {"a function as __newindex", {Feature::Metatables}},
    {"a table as __newindex", {Feature::Metatables, Feature::Proxies}},
    {"__len", {Feature::Metatables, Feature::LaterEvents}},
    {"__pairs", {Feature::Metatables, Feature::LaterEvents, Feature::Proxies}},
}};
static_assert(kStateSpecs.size() == static_cast<std::size_t>(TableState::Pairs) + 1);
inline constexpr auto kStates = allOf<TableState, kStateSpecs.size()>();
using TableStates = EnumSet<TableState>;

constexpr const WaySpec& specOf(TableState state) {
  return kStateSpecs[static_cast<std::size_t>(state)];
}

struct Pair {
  Way way;
  TableState state;

  std::string name() const {
    return std::string(specOf(way).name) + " with " + std::string(specOf(state).name);
  }
  friend auto operator<=>(Pair, Pair) = default;
};

/// For each way, the states that it has met.
class Pairs {
public:
  void add(Ways ways, TableStates states) {
    for (const Way way : kWays)
      if (ways.has(way)) met_[static_cast<std::size_t>(way)].add(states);
  }
  void add(const Pairs& more) {
    for (std::size_t at = 0; at < met_.size(); ++at) met_[at].add(more.met_[at]);
  }
  bool has(Pair pair) const { return met_[static_cast<std::size_t>(pair.way)].has(pair.state); }

private:
  std::array<TableStates, kWays.size()> met_;
};

} // namespace luaadv::properties
