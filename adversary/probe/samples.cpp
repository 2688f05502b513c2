#include "adversary/probe/samples.hpp"

#include "adversary/probe/ledger.hpp"
#include "adversary/probe/shape.hpp"
#include "adversary/probe/tuning.hpp"

#include <cstring>

namespace luaadv::probe {
namespace {

void sampleKey(KeySample& sample) {
  std::size_t length = 0;
  if (lua_type(bench, -1) == kString) {
    const char* text = lua_tolstring(bench, -1, &length);
    if (length > SampledKey().text.size()) return;
    SampledKey& key = sample.add();
    key.type = SampledKey::Type::String;
    key.length = static_cast<std::uint32_t>(length);
    std::memcpy(key.text.data(), text, length);
  } else if (lua_type(bench, -1) == kNumber) {
    SampledKey& key = sample.add();
    const bool whole = lua_isinteger != nullptr && lua_isinteger(bench, -1) != 0;
    key.type = whole ? SampledKey::Type::Integer : SampledKey::Type::Float;
    key.bits = whole ? static_cast<std::uint64_t>(lua_tointegerx(bench, -1, nullptr))
                     : std::bit_cast<std::uint64_t>(numberAt(bench, -1));
  }
}

/// Takes the top off the bench.
void sampleIfLongString(Tally& tally) {
  auto& samples = recording->keys;
  if (lua_type(bench, -1) == kString && lengthAt(bench, -1) >= kShortestSkippedString) {
    if (tally.strings == 0 && !samples.full()) tally.strings = ++samples.count;
    if (tally.strings != 0 && !samples.items[tally.strings - 1].full())
      sampleKey(samples.items[tally.strings - 1]);
  }
  pop(bench);
}

} // namespace

/// The first keys of a traversal are at home, since those that collide take nodes from the top
/// down.
void sampleKeys(int index, std::uint32_t longestChain, Tally& tally) {
  if (tally.keys != 0 || recording->keys.full()) return;
  KeySample& sample = recording->keys.add();
  tally.keys = recording->keys.count;
  const std::uint32_t inArray = shape->slotsOf(lua_topointer(bench, index));
  const int top = lua_gettop(bench);
  std::uint32_t skipped = std::min(longestChain / 2, kMostKeysSkipped);
  lua_pushnil(bench);
  for (std::uint32_t left = inArray + skipped + 2 * KeySample::capacity();
       left > 0 && !sample.full() && lua_next(bench, index) != 0; --left) {
    pop(bench);
    const double number = lua_type(bench, -1) == kNumber ? numberAt(bench, -1) : -1;
    if (number >= 0 && number <= inArray) continue;
    if (skipped > 0)
      --skipped;
    else
      sampleKey(sample);
  }
  lua_settop(bench, top);
}

void sampleStrings(lua_State* state, int level, const Reach& reach, Tally& tally) {
  Frame frame; // NOLINT: Lua fills it.
  lua_getstack(state, level, &frame);
  for (int number = 1; lua_getlocal(state, &frame, number) != nullptr; ++number) {
    lua_xmove(state, bench, 1);
    sampleIfLongString(tally);
  }
  for (int index = Reach::kFirst; index <= reach.last(); ++index) {
    const std::size_t length = lua_type(bench, index) == kTable ? lengthAt(bench, index) : 0;
    for (std::size_t back = 0; length >= kLongList && back < kEntriesOfContainer; ++back) {
      pushElement(bench, index, static_cast<int>(length - back));
      sampleIfLongString(tally);
    }
  }
}

} // namespace luaadv::probe
