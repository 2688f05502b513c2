#include "adversary/probe/witness.hpp"

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/reach.hpp"
#include "adversary/probe/shape.hpp"

#include <cstring>

namespace luaadv::probe {
namespace {

/// A node starts with its value, whose type is within this many bytes.
std::array<char, 12> witnessValue;
const char* witnessNode = nullptr;

} // namespace

void renewWitness(lua_State* state) {
  witnessNode = nullptr;
  if (!shape || onLuaJit()) return; // LuaJIT has no ephemerons, which are what makes marking slow.
  lua_pushvalue(bench, kRenewWitness);
  lua_xmove(bench, state, 1);
  callUnnoted(state);
  if (lua_type(state, -1) == kTable) {
    witnessNode = shape->firstNodeOf(lua_topointer(state, -1));
    std::memcpy(witnessValue.data(), witnessNode, witnessValue.size());
  }
  pop(state);
}

bool isWitnessIntact() {
  return witnessNode != nullptr &&
         std::memcmp(witnessValue.data(), witnessNode, witnessValue.size()) == 0;
}

} // namespace luaadv::probe
