#pragma once

#include <cstdint>
#include <iterator>
#include <utility>

namespace luaadv {

/// The finalizer of SplitMix64: a bijection that spreads every bit over all others.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// A small generator whose output, unlike <random>'s distributions, is the same everywhere.
class Random {
public:
  /// Each `stream` of a seed is independent, so parallel tasks need no shared state.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
      : state_(scramble(scramble(seed + kStep) + stream)) {}

  std::uint64_t next() { return scramble(state_ += kStep); }
  std::uint64_t below(std::uint64_t bound) { return next() % bound; }
  std::int64_t between(std::int64_t low, std::int64_t high) {
    return low + static_cast<std::int64_t>(below(static_cast<std::uint64_t>(high - low) + 1));
  }
  bool chance(double probability) {
    return static_cast<double>(next() >> 11) < probability * 0x1p53;
  }
  template <class Items>
  auto& pick(Items& items) {
    return items[below(std::size(items))];
  }
  template <class Items>
  void shuffle(Items& items) {
    for (auto left = std::size(items); left > 1; --left)
      std::swap(items[left - 1], items[below(left)]);
  }

private:
  static constexpr std::uint64_t kStep = 0x9e3779b97f4a7c15;
  std::uint64_t state_;
};

} // namespace luaadv
