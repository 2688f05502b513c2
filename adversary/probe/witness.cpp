#include "adversary/probe/witness.hpp"

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/reach.hpp"
#include "adversary/probe/shape.hpp"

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
  if (!shape || onLuaJit()) return; // LuaJIT has no ephemerons, which are what makes marking slow.
  lua_pushvalue(bench, kRenewWitness);
  lua_xmove(bench, state, 1);
  callUnnoted(state);
  if (lua_type(state, -1) == kTable) {
    witness.node = shape->firstNodeOf(lua_topointer(state, -1));
    std::memcpy(witness.value.data(), witness.node, witness.value.size());
  }
  pop(state);
}

bool isWitnessIntact() {
  return witness.node != nullptr &&
         std::memcmp(witness.value.data(), witness.node, witness.value.size()) == 0;
}

} // namespace luaadv::probe
