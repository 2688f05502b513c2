// The tables that running code can reach in a few steps. They are only read.
#pragma once

#include "adversary/probe/lua_api.hpp"

namespace luaadv::probe {

/// The stack of an idle thread, on which the probe works. profile.lua fills these places.
enum Bench : std::uint8_t { kGlobals = 1, kModeKey, kRenewWitness, kCompilerStatus, kBenchInUse };
inline lua_State* bench = nullptr;

/// Puts them on the bench from `kBenchInUse` up, nearest first, and takes them off at its end.
class Reach {
public:
  Reach(lua_State* state, int frames);
  ~Reach() { lua_settop(bench, kBenchInUse - 1); }
  Reach(const Reach&) = delete;
  Reach& operator=(const Reach&) = delete;

  /// Indices of the bench. Functions stand among the tables.
  static constexpr int kFirst = kBenchInUse;
  int last() const { return last_; }
  /// The table that stands after `next` in the innermost frame, as in a `for` loop. Or null.
  const void* iterated() const { return iterated_; }

private:
  void keepTop();
  void addChildrenOf(int index);

  int last_ = kFirst - 1;
  const void* iterated_ = nullptr;
};

} // namespace luaadv::probe
