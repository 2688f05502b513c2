// The programs that the hunts search over: a few `for` loops on one table, whose bounds and keys
// are simple expressions in i and n.
#pragma once

#include "adversary/programs/statements.hpp"
#include "core/rules.hpp"

#include <string>
#include <vector>

namespace luaadv::programs {

/// perN * n + plus
struct Affine {
  std::int64_t perN = 0;
  std::int64_t plus = 0;

  std::int64_t at(std::int64_t n) const { return perN * n + plus; }
  friend Affine operator+(Affine a, Affine b) { return {a.perN + b.perN, a.plus + b.plus}; }
  friend Affine operator*(std::int64_t factor, Affine a) {
    return {factor * a.perN, factor * a.plus};
  }
  friend bool operator==(Affine, Affine) = default;
};

/// floor(whole / divisor)
struct Share {
  Affine whole;
  std::int64_t divisor = 1;

  std::int64_t at(std::int64_t n) const { return whole.at(n) / divisor; }
  Share plus(std::int64_t more) const { return {whole + Affine{0, more * divisor}, divisor}; }
};

/// The bytes on either side of the number in a long string.
struct Padding {
  std::int16_t before = 100;
  std::int16_t after = 100;

  friend bool operator==(Padding, Padding) = default;
};

/// One statement. If it takes a key, that is made from the number stride * i + offset.
struct Action {
  Affine stride{0, 1};
  Affine offset;
  KeyStyle style = KeyStyle::Integer;
  Verb verb = Verb::Set;
  Padding padding;

  friend bool operator==(const Action&, const Action&) = default;
};

/// What `n` stands for in a loop's bound and keys.
enum class Unit : std::uint8_t {
  Size,  ///< n
  Level, ///< Each power of two below n in turn. The loop is run once for each.
};

/// `for i = 1, turns / divisor do ... end`
struct Loop {
  Affine turns{1, 0};
  std::vector<Action> body;
  std::int64_t divisor = 1;
  Unit unit = Unit::Size;

  friend bool operator==(const Loop&, const Loop&) = default;
};

/// Keys have only whole multiples of n, since integer division differs between versions of Lua. A
/// loop rounds its bound down on all of them.
using Program = std::vector<Loop>;

/// Whether its numbers take wide steps, or start far from any multiple of n.
bool isFarFlung(const Action& action);
/// The number in its key at turn n, with n = kOrderingSize.
std::int64_t lastKeyOf(const Action& action);

/// Whether it only fills and reads a table, with keys that people use.
bool isOrdinary(const Program& program);

/// The operations at size n are about this many times n.
std::int64_t operationsPerN(const Program& program);
std::size_t actionCount(const Program& program);
/// A score of how hard a program is to read. Shrinking lowers it.
std::int64_t clutter(const Program& program);

/// `text` from kVerbs, with the action's key in it.
std::string withKey(std::string_view text, const Action& action);
std::string statementText(const Action& action);
/// The loops as Lua, one on each line.
std::string loopsText(const Program& program);

/// What the size that a case is given is multiplied by, to reach sizes between the powers of two.
inline constexpr Fraction kUnscaled{1, 1};

/// The whole case.
std::string programText(const Program& program, std::string_view header = {},
                        Fraction sizeFactor = kUnscaled, std::int64_t usualSize = 4096);

} // namespace luaadv::programs
