#include "adversary/probe/samples.hpp"

#include "adversary/probe/layout.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/tuning.hpp"

#include <cstring>

namespace luaadv::probe {
namespace {

void sampleKey(KeySample& sample) {
  std::size_t length = 0;
  if (lua_type(scratch, -1) == kString) {
    const char* text = lua_tolstring(scratch, -1, &length);
    if (length > SampledKey().text.size()) return;
    SampledKey& key = sample.add();
    key.type = SampledKey::Type::String;
    key.length = static_cast<std::uint32_t>(length);
    std::memcpy(key.text.data(), text, length);
  } else if (lua_type(scratch, -1) == kNumber) {
    SampledKey& key = sample.add();
    const bool whole = lua_isinteger != nullptr && lua_isinteger(scratch, -1) != 0;
    key.type = whole ? SampledKey::Type::Integer : SampledKey::Type::Float;
    key.bits = whole ? static_cast<std::uint64_t>(lua_tointegerx(scratch, -1, nullptr))
                     : std::bit_cast<std::uint64_t>(numberAt(scratch, -1));
  }
}

/// Takes the top off the scratch stack.
void sampleIfLongString(Tally& tally) {
  auto& samples = recording->keys;
  if (lua_type(scratch, -1) == kString && lengthAt(scratch, -1) >= kShortestSkippedString) {
    if (tally.strings == 0 && !samples.full()) tally.strings = ++samples.count;
    if (tally.strings != 0 && !samples.items[tally.strings - 1].full())
      sampleKey(samples.items[tally.strings - 1]);
  }
  pop(scratch);
}

} // namespace

/// The first keys of a traversal are at home, since those that collide take nodes from the top
/// down.
void sampleKeys(int index, std::uint32_t longestChain, Tally& tally) {
  if (tally.keys != 0 || recording->keys.full()) return;
  KeySample& sample = recording->keys.add();
  tally.keys = recording->keys.count;
  const std::uint32_t inArray = layout->slotsOf(lua_topointer(scratch, index));
  const int top = lua_gettop(scratch);
  std::uint32_t skipped = std::min(longestChain / 2, kMostKeysSkipped);
  lua_pushnil(scratch);
  for (std::uint32_t left = inArray + skipped + 2 * KeySample::capacity();
       left > 0 && !sample.full() && lua_next(scratch, index) != 0; --left) {
    pop(scratch);
    const double number = lua_type(scratch, -1) == kNumber ? numberAt(scratch, -1) : -1;
    if (number >= 0 && number <= inArray) continue;
    if (skipped > 0)
      --skipped;
    else
      sampleKey(sample);
  }
  lua_settop(scratch, top);
}

void sampleStrings(lua_State* state, int level, const NearbyTables& reach, Tally& tally) {
  Frame frame; // NOLINT: Lua fills it.
  lua_getstack(state, level, &frame);
  for (int number = 1; lua_getlocal(state, &frame, number) != nullptr; ++number) {
    lua_xmove(state, scratch, 1);
    sampleIfLongString(tally);
  }
  for (int index = NearbyTables::kFirst; index <= reach.last(); ++index) {
    const std::size_t length = lua_type(scratch, index) == kTable ? lengthAt(scratch, index) : 0;
    for (std::size_t back = 0; length >= kLongList && back < kEntriesOfContainer; ++back) {
      pushElement(scratch, index, static_cast<int>(length - back));
      sampleIfLongString(tally);
    }
  }
}

} // namespace luaadv::probe
