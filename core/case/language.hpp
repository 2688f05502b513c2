// The differences between versions of Lua that change what a case computes, such as how `%` rounds.
// Each version is one LanguageSpec.
#pragma once

#include "core/case/case.hpp"
#include "core/rules.hpp"

namespace luaadv {

struct LanguageSpec {
  /// How `%` is worked out on floats.
  enum class Modulo : std::uint8_t {
    ByFloor,       ///< a - floor(a/b)*b, which rounds at each step.
    SignByProduct, ///< The exact remainder, moved if its product with b is negative.
    SignBySigns,
  };
  enum class FloatText : std::uint8_t {
    Digits14,
    Digits14ButTies, ///< Its builds round a tie in different ways.
    Digits15Or17,    ///< 17 if 15 would not read back as the same number.
  };

  std::string_view name;
  std::uint8_t lacks = 0; ///< A bit for each `Construct` that it refuses or reads otherwise.
  Modulo modulo = Modulo::SignBySigns;
  FloatText floatText = FloatText::Digits14;
  bool loopStepsBackFirst = false; ///< A loop starts at (start - step) + step, and can wrap around.
  bool stringsBecomeFloats = false;
  bool bitsOfStrings = true;      ///< A bit operator converts a string.
  bool mergesZeros = false;       ///< The constants 0 and -0 are one, whichever comes first.
  bool subtractsByAdding = false; ///< `x - 0` is `x + 0`, which loses the sign of a zero.

  bool has(Construct construct) const {
    return (lacks >> static_cast<unsigned>(construct) & 1U) == 0;
  }
};

const LanguageSpec& specOf(Language language);
/// From how an interpreter names itself: `Lua 5.4`, `LuaJIT 2.1.0`.
std::optional<Language> languageNamed(std::string_view version);

/// Throws CaseError at the first construct of the case that this language lacks.
void requireLanguage(const Case& program, Language language);

/// Whether some version has a global of this name, which no case can hold.
bool isStandardGlobal(std::string_view name);

/// `arithmetic` and `numberText` as this language has them. They throw InputError where builds of
/// one version differ.
Value arithmeticIn(const LanguageSpec& language, Operator op, Value left, Value right);
std::string numberTextIn(const LanguageSpec& language, Value number, bool onlyDoubles);

/// `parseNumber` where all numbers are doubles: nothing wraps around, and zero has a sign.
std::optional<Value> parseDouble(std::string_view text);

} // namespace luaadv
