#include "adversary/real/interpreter/traits.hpp"

#include "adversary/real/interpreter/trace.hpp"
#include "adversary/support/ranges.hpp"
#include "core/case/language.hpp"

namespace luaadv::real {
namespace {

/// Too many for two orders to agree by chance.
constexpr char kKeysPerSign = 26;
/// Keys of one hash are ordered by their home alone, and so many seeds give it every home.
constexpr std::uint64_t kSeedsTried = 512;

/// Keys whose order gives a rule away: any keys if it has no seed, and else keys that collide.
struct Sign {
  StringHash rule;
  std::size_t length;
  std::size_t differingByte;
};
constexpr std::array kSigns = {Sign{StringHash::Sampled, 3, 2}, Sign{StringHash::FourWords, 3, 2},
                               Sign{StringHash::SampledSeeded, 36, 0},
                               Sign{StringHash::SampledIfLong, 200, 0}};

Sequence insertsOf(const Sign& sign, StringPool& strings) {
  Sequence inserts;
  std::string key(sign.length, '-');
  for (char letter = 0; letter < kKeysPerSign; ++letter) {
    key[sign.differingByte] = static_cast<char>('a' + letter);
    inserts.push_back({strings.intern(key), kTrue});
  }
  return inserts;
}

StringHash stringHashOf(const Interpreter& lua, const Rules& rules) {
  StringPool strings;
  const auto sequences = mapped(kSigns, [&](const Sign& sign) { return insertsOf(sign, strings); });
  const std::vector<Trace> real = realTraces(lua, sequences, strings);
  for (std::size_t at = 0; at < kSigns.size(); ++at)
    for (std::uint64_t seed = 0; seed < kSeedsTried; ++seed) {
      StringPool hashed(seed, kSigns[at].rule);
      if (modelTrace(rules, insertsOf(kSigns[at], hashed)).order == real[at].order)
        return kSigns[at].rule;
    }
  return StringHash::Whole;
}

} // namespace

Rules withTraitsOf(const Interpreter& lua, Rules rules) {
  rules.stringHash = stringHashOf(lua, rules);
  rules.language = languageNamed(lua.version()).value_or(rules.language);
  return rules;
}

} // namespace luaadv::real
