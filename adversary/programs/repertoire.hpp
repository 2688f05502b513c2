#pragma once

#include "adversary/programs/game.hpp"
#include "adversary/programs/program.hpp"
#include "adversary/programs/tuning.hpp"

namespace luaadv::programs {

/// How large a program and its numbers may get.
struct ProgramLimits {
  std::size_t loops = kMostLoops;
  std::size_t body = kLongestBody;
  std::int64_t turnsPerN = kMostTurnsPerN;
  Interval extraTurns = kExtraTurns;
  std::int64_t offsetPerN = kFarthestOffsetPerN;
};

/// The statements and keys that one hunt may use, and how often.
struct Repertoire {
  Space space = Space::Churn;
  std::vector<Verb> otherVerbs; ///< Beside Set and Delete.
  std::vector<KeyStyle> styles = {KeyStyle::Integer, KeyStyle::Fraction, KeyStyle::String};
  double otherVerbChance = kOtherVerbChance;
  double integerKeyChance = 0;
  double wideStrideChance = 0; ///< 0 where it does not matter which far keys are used.
  int strideShift = 0;         ///< How many bits short of 2^32 the widest stride stays.
  bool hasShortfalls = false;  ///< Whether a loop may end well short of a multiple of n.
  double levelChance = 0;      ///< That a new loop runs for each level.
  ProgramLimits limits;
  std::vector<std::int64_t> hints;    ///< Numbers that may matter, to try as strides and offsets.
  std::vector<std::int16_t> paddings; ///< For long strings. With none, they keep the usual.

  /// The same, with limits that `program` is within.
  Repertoire accommodating(const Program& program) const;

  /// What the reference table can run, and can affect the cost of `game`.
  static Repertoire ofModel(const Game& game);
  /// Only strings, which integers would crowd out of a hunt for collisions.
  static Repertoire ofStrings(Space space);
  /// Every kind of key, and those of `available` that `space` allows.
  static Repertoire ofInterpreter(Space space, const std::vector<Verb>& available);
};

/// The kinds of statement and of key that some programs had.
class KindsTried {
public:
  void add(const Program& program);
  std::vector<std::string> statements() const;
  std::vector<std::string> keys() const;

private:
  std::array<bool, kVerbs.size()> verbs_{};
  std::array<bool, kKeyStyles.size()> styles_{};
};

} // namespace luaadv::programs
