#pragma once

#include "core/random.hpp"

#include <array>
#include <bit>
#include <cstdint>
#include <initializer_list>
#include <span>

namespace luaadv::properties {

/// The first `kCount` values of an enum.
template <class Enum, std::size_t kCount>
constexpr std::array<Enum, kCount> allOf() {
  std::array<Enum, kCount> all{};
  for (std::size_t at = 0; at < kCount; ++at) all[at] = static_cast<Enum>(at);
  return all;
}

/// Any value of an enum, up to `last`.
template <class Enum>
Enum anyOf(Enum last, Random& random) {
  return static_cast<Enum>(random.between(0, static_cast<int>(last)));
}

/// For an enum with at most 64 values.
template <class Enum>
class EnumSet {
public:
  constexpr EnumSet() = default;
  constexpr EnumSet(std::initializer_list<Enum> members) {
    for (const Enum member : members) add(member);
  }
  constexpr explicit EnumSet(std::span<const Enum> members) {
    for (const Enum member : members) add(member);
  }

  constexpr void add(Enum member, bool wanted = true) { bits_ |= wanted ? bit(member) : 0; }
  constexpr void add(EnumSet others) { bits_ |= others.bits_; }
  constexpr EnumSet without(EnumSet others) const {
    EnumSet rest;
    rest.bits_ = bits_ & ~others.bits_;
    return rest;
  }
  constexpr int size() const { return std::popcount(bits_); }
  constexpr bool empty() const { return bits_ == 0; }
  constexpr bool has(Enum member) const { return (bits_ & bit(member)) != 0; }
  constexpr bool hasAll(EnumSet others) const { return (others.bits_ & ~bits_) == 0; }
  constexpr bool hasAny(EnumSet others) const { return (others.bits_ & bits_) != 0; }

  friend constexpr bool operator==(EnumSet, EnumSet) = default;

private:
  static constexpr std::uint64_t bit(Enum member) {
    return std::uint64_t{1} << static_cast<unsigned>(member);
  }

  std::uint64_t bits_ = 0;
};

} // namespace luaadv::properties
