#include "adversary/real/profile/versions.hpp"

#include "adversary/programs/counts.hpp"
#include "core/case/language.hpp"
#include "core/hashing.hpp"
#include "core/models.hpp"
#include "core/string_hash.hpp"

#include <set>

namespace luaadv::real {
namespace {

/// The causes depend on how full a part is and not on its size, so a small table stands in.
constexpr std::uint32_t kStandInSize = 256;
/// Sampled keys collide if they have at most so many homes each. In the smallest table that has a
/// slow chain, well-spread keys have 0.7.
constexpr double kHomesPerCollidingKey = 0.55;

/// The models of Lua itself and of LuaJIT, without the proposals.
std::vector<Model> releasedModels() {
  std::vector<Model> released = models();
  std::erase_if(released, [](const Model& model) {
    return model.rules.language != Language::LuaJit &&
           std::ranges::count(releases(), model.name, &Releases::version) == 0;
  });
  return released;
}

/// Keys come and go beside those that stay. `key` is an expression in `i`.
Case churnCase(std::uint32_t slots, std::uint32_t keys, const std::string& key) {
  return parseCase("local t = {}\nfor i = 1, " + std::to_string(slots) + " do t[i] = true end\n" +
                   "for turn = 1, " + std::to_string(keys + 4 * kStandInSize) + " do\n" +
                   "  local i = turn - " + std::to_string(keys) + "; t[" + key + "] = nil\n" +
                   "  i = turn; t[" + key + "] = true\nend\n");
}

bool sampledKeysCollide(const SufferingTable& table, const Rules& rules) {
  StringPool strings(0, rules.stringHash);
  const Hasher hasher(rules, table.nodes);
  std::set<std::uint32_t> homes;
  for (const probe::SampledKey& key : *table.keys) {
    using Type = probe::SampledKey::Type;
    const std::string_view text = std::string_view(key.text.data(), key.text.size());
    const Value value =
        key.type == Type::String
            ? strings.intern(text.substr(0, key.length))
            : Value{key.type == Type::Float ? Kind::Float : Kind::Integer, key.bits};
    homes.insert(hasher.home(normalKey(rules, value)));
  }
  return static_cast<double>(homes.size()) <= kHomesPerCollidingKey * table.keys->count;
}

/// Nothing if no version is slow, since then the model does not know what was seen.
std::optional<std::vector<std::string>>
versionsFreeOf(const std::function<bool(const Model&)>& isSlow) {
  const std::vector<Model> released = releasedModels();
  std::vector<std::string> free;
  for (const Model& model : released)
    if (!isSlow(model)) free.push_back(model.name);
  return free.size() == released.size() ? std::nullopt : std::optional(free);
}

/// A version is free of a cause only if it is so for strings and for integers.
std::optional<std::vector<std::string>> versionsFreeOfChurn(std::uint32_t slots,
                                                            std::uint32_t keys) {
  const std::array cases = {churnCase(slots, keys, "'k' .. i"),
                            churnCase(slots, keys, "1000000 + i")};
  return versionsFreeOf([&](const Model& model) {
    return std::ranges::any_of(cases, [&](const Case& one) {
      return slowCause(caseSampler(one, model.rules, {})(0, kEffortOfASecond)).has_value();
    });
  });
}

} // namespace

bool collideWhenInterned(const probe::KeySample& strings, const std::string& version) {
  const std::vector<Model> released = releasedModels();
  const auto model = std::ranges::find(released, languageNamed(version),
                                       [](const Model& one) { return one.rules.language; });
  if (model == released.end()) return false;
  // From Lua 5.2 on, a longer string is not interned.
  constexpr std::size_t kLongestShortString = 40;
  std::set<std::string_view> texts;
  std::set<std::uint32_t> hashes;
  for (const probe::SampledKey& key : strings) {
    const auto text = std::string_view(key.text.data(), key.text.size()).substr(0, key.length);
    if (model->rules.language != Language::Lua51 && text.size() > kLongestShortString) continue;
    texts.insert(text);
    hashes.insert(hashString(text, model->rules.stringHash, 0));
  }
  // Two whole hashes are the same by chance once in billions.
  return texts.size() >= hashes.size() + 2;
}

void consultModel(Site& site, const std::string& version) {
  const SufferingTable& table = site.table;
  if (site.cause == Cause::FullHash && table.hashKeys) {
    site.safeKeys = safeKeysAround(table.nodes);
    site.advice = safeKeysSentence(site.safeKeys);
    const std::uint64_t nodes = std::min(table.nodes, kStandInSize);
    site.freeOn =
        versionsFreeOfChurn(0, static_cast<std::uint32_t>(*table.hashKeys * nodes / table.nodes));
  } else if (site.cause == Cause::ArrayRead) {
    site.freeOn = versionsFreeOfChurn(kStandInSize, 1);
  } else if (site.cause == Cause::Collisions && table.keys != nullptr && table.keys->full()) {
    site.freeOn =
        versionsFreeOf([&](const Model& model) { return sampledKeysCollide(table, model.rules); });
    if (!site.freeOn && table.keys->begin()->type != probe::SampledKey::Type::String)
      site.evidence += " The keys that were sampled share no home, so it may be a spliced chain: a "
                       "new key that takes a deleted key's node keeps that node's link.";
  }
  // An early patch level, or a patched build, can be slow where its model is not.
  if (site.freeOn)
    std::erase_if(*site.freeOn, [&](const std::string& name) {
      return modelRules(name).language == languageNamed(version);
    });
}

} // namespace luaadv::real
