#pragma once

#include "adversary/model/growth/ladder.hpp"

namespace luaadv {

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

enum class KeyStyle : std::uint8_t { Integer, Fraction, String };

/// Sets or deletes the key made from the number stride * i + offset.
struct Assignment {
  Affine stride{0, 1};
  Affine offset;
  KeyStyle style = KeyStyle::Integer;
  bool deletes = false;

  friend bool operator==(const Assignment&, const Assignment&) = default;
};

/// `for i = 1, turns do ... end`
struct Loop {
  Affine turns{1, 0};
  std::vector<Assignment> body;

  friend bool operator==(const Loop&, const Loop&) = default;
};

/// What `hunt` searches over. Only whole multiples of n occur, so the text needs no division,
/// which differs between versions of Lua.
using Program = std::vector<Loop>;

/// The operations at size n are about this many times n.
std::int64_t operationsPerN(const Program& program);
std::size_t assignmentCount(const Program& program);
/// Lower for a program that is shorter and plainer to read.
std::int64_t clutter(const Program& program);

/// The loops as Lua, one on each line.
std::string loopsText(const Program& program);
/// The whole case.
std::string programText(const Program& program, std::string_view header = {});

/// Runs the program directly, which is faster than running its text. String keys hash otherwise.
Sample runProgram(const Program& program, const Rules& rules, std::int64_t n,
                  std::uint64_t effortLimit);

} // namespace luaadv
