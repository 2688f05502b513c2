// Finds the tables that running code can reach in a few steps from its variables, and the names
// that it has for them. The probe works on the *scratch stack*, which is that of an idle Lua
// thread, so that it disturbs none of the program's.
#pragma once

#include "adversary/probe/lua_api.hpp"
#include "adversary/probe/recording.hpp"

#include <optional>

namespace luaadv::probe {

/// The fixed slots at the bottom of the scratch stack. profile.lua fills them.
enum ScratchSlot : std::uint8_t {
  kGlobals = 1,
  kModeKey,
  kIndexKey,
  kRenewWitness,
  kCompilerStatus,
  kFunctionNames,
  kRemembered, ///< A list with weak values, so that it keeps nothing alive.
  kFirstFreeSlot,
};
inline lua_State* scratch = nullptr;

/// The entries of `kRemembered`: first the tables that grew, and then the lists that calls pass
/// over.
inline constexpr int kGrownRemembered = std::tuple_size_v<decltype(Recording::grown)>;
inline constexpr int kListsRemembered = 64;

/// Pushes a field of the metatable of the table at `index` of the scratch stack, or nil.
void pushMetafield(int index, ScratchSlot key);
/// Whether its `__mode` has this letter.
bool isWeak(int index, char letter);

/// Pushes the nearby tables onto the scratch stack, nearest first, and pops them when it is
/// destroyed. Only one may exist at a time.
class NearbyTables {
public:
  NearbyTables(lua_State* state, int level, int frames);
  ~NearbyTables() { lua_settop(scratch, kFirstFreeSlot - 1); }
  NearbyTables(const NearbyTables&) = delete;
  NearbyTables& operator=(const NearbyTables&) = delete;

  /// Indices of the scratch stack. Functions stand among the tables.
  static constexpr int kFirst = kFirstFreeSlot;
  int last() const { return last_; }
  std::optional<int> indexOf(const void* table) const;
  /// The table of which one part lies in this block.
  std::optional<int> ownerOf(const void* block, std::size_t bytes) const;

  /// Such as `world.entities`. None for a table that only the interpreter holds.
  NameId spellingOf(int index) const;
  bool isLocal(int index) const;
  /// The state of the innermost `for` loop of the first frame, if that is a table. Or null.
  const void* iterated() const { return iterated_; }
  bool iteratesByNext() const { return iteratesByNext_; }

private:
  enum class Variables : std::uint8_t { Named, Hidden };
  struct Step;

  void keepTop(const Step& step, std::size_t room);
  void addVariables(lua_State* state, int level, int frames, Variables which);
  void addChildrenOf(int index);

  int last_ = kFirst - 1;
  const void* iterated_ = nullptr;
  bool iteratesByNext_ = false;
};

/// The name that the user's own code has for a table, looking from this level of the stack
/// outwards. A local gives way to whatever its caller calls the same table. No `NearbyTables` may
/// exist meanwhile.
NameId nameOfTable(lua_State* state, int level, const void* table);

} // namespace luaadv::probe
