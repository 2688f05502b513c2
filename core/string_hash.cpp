#include "core/string_hash.hpp"

#include "core/random.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace luaadv {
namespace {

/// Lua interns strings up to this length, and hashes longer ones apart.
constexpr std::size_t kLongestShortString = 40;

std::uint32_t uniformHash(std::string_view text, std::uint64_t seed) {
  std::uint64_t hash = scramble(scramble(seed) + text.size());
  for (std::size_t at = 0; at < text.size(); at += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, text.data() + at, std::min<std::size_t>(8, text.size() - at));
    hash = scramble(hash ^ word);
  }
  return static_cast<std::uint32_t>(hash);
}

/// The last byte of each whole stride, counted from the end. There are at most 31 strides.
std::uint32_t sampledHash(std::string_view text, std::uint32_t seed) {
  const std::size_t stride = text.size() / 32 + 1;
  std::uint32_t hash = seed ^ static_cast<std::uint32_t>(text.size());
  for (std::size_t taken = 0; taken < text.size() / stride; ++taken)
    hash ^=
        32 * hash + hash / 4 + static_cast<unsigned char>(text[text.size() - 1 - taken * stride]);
  return hash;
}

/// Four bytes at each end, at the middle and at the first quarter; one each of a shorter string.
std::uint32_t fourWordHash(std::string_view text) {
  if (text.empty()) return 0;
  const std::size_t length = text.size();
  const bool whole = length >= 4;
  const std::size_t width = whole ? 4 : 1;
  const auto wordAt = [&](std::size_t at) {
    std::uint32_t word = 0;
    std::memcpy(&word, text.data() + at, width);
    return word;
  };
  const auto stirred = [](std::uint32_t into, std::uint32_t from, int turn) {
    return (into ^ from) - std::rotl(from, turn);
  };
  const std::uint32_t middle = wordAt(length / 2 - width / 2);
  const std::uint32_t last =
      stirred(static_cast<std::uint32_t>(length) ^ wordAt(length - width), middle, 14);
  const std::uint32_t first = stirred(wordAt(0), last, 11);
  const std::uint32_t quarter = whole ? wordAt(length / 4 - 1) : 0;
  return stirred(last, stirred(middle + quarter, first, 25), 16);
}

} // namespace

std::uint32_t hashString(std::string_view text, StringHash rule, std::uint64_t seed) {
  switch (rule) {
  case StringHash::Sampled: return sampledHash(text, 0);
  case StringHash::FourWords: return fourWordHash(text);
  case StringHash::SampledIfLong:
    if (text.size() <= kLongestShortString) break;
    [[fallthrough]];
  case StringHash::SampledSeeded:
    return sampledHash(text, static_cast<std::uint32_t>(scramble(seed)));
  case StringHash::Whole: break;
  }
  return uniformHash(text, seed);
}

} // namespace luaadv
