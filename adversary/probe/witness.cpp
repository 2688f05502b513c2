#include "adversary/probe/witness.hpp"

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/layout.hpp"
#include "adversary/probe/nearby_tables.hpp"

#include <cstring>

namespace luaadv::probe {
namespace {

struct Witness {
  /// A node starts with its value, whose type is within this many bytes.
  std::array<char, 12> value{};
  const char* node = nullptr;
} witness;

} // namespace

void renewWitness(lua_State* state) {
  witness.node = nullptr;
  if (!layout || onLuaJit()) return; // LuaJIT has no ephemerons, which are what makes marking slow.
  lua_pushvalue(scratch, kRenewWitness);
  lua_xmove(scratch, state, 1);
  callUnnoted(state);
  if (lua_type(state, -1) == kTable) {
    witness.node = layout->firstNodeOf(lua_topointer(state, -1));
    std::memcpy(witness.value.data(), witness.node, witness.value.size());
  }
  pop(state);
}

bool isWitnessIntact() {
  return witness.node != nullptr &&
         std::memcmp(witness.value.data(), witness.node, witness.value.size()) == 0;
}

} // namespace luaadv::probe
