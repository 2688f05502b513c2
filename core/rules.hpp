#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace luaadv {

/// A non-negative fraction in lowest terms.
struct Fraction {
  std::uint32_t numerator = 0;
  std::uint32_t denominator = 1;

  /// floor(count * this)
  constexpr std::uint64_t of(std::uint64_t count) const {
    return numerator == 0 ? 0 : count * numerator / denominator;
  }
  friend bool operator==(Fraction, Fraction) = default;
};

enum class HeadroomWhen : std::uint8_t { Always, Tombstones, NotGrowing, Unpaid };
enum class FillTest : std::uint8_t { Above, AtLeast };
enum class Recount : std::uint8_t { Always, IntegerKeys };
enum class IntHash : std::uint8_t { Mod, Mask };
enum class Reinsert : std::uint8_t { Ascending, Descending };
enum class FloorWhen : std::uint8_t { Tombstones, WastedRead };
enum class DebtPaid : std::uint8_t { First, Last };
enum class Reuse : std::uint8_t { KeepLink, Unlink };
enum class Deletion : std::uint8_t { Tombstone, Unlink };
enum class ArrayBase : std::uint8_t { Zero, One };
enum class MinHash : std::uint8_t { One, Two };
/// How numbers are hashed. `Typed` and `TypedMagnitude` have integers and floats, and the others
/// only doubles.
enum class NumberHash : std::uint8_t {
  Typed,
  WordSum,
  WordSumPlusOne,
  WordMix,
  WordSumPlusOneUnsigned,
  TypedMagnitude
};

/// `Whole` reads every byte. The others skip some of a long string, so that it is easy to collide.
enum class StringHash : std::uint8_t { Whole, Sampled, SampledSeeded, SampledIfLong, FourWords };
/// The language around the table: core/case/language.hpp says how they differ.
enum class Language : std::uint8_t { Lua51, Lua52, Lua53, Lua54, Lua55, LuaJit };

/// All that differs between versions of Lua. The defaults are Lua 5.4's; docs/models.md has the
/// meaning of each rule.
struct Rules {
  Fraction headroom;
  HeadroomWhen headroomWhen = HeadroomWhen::Always;
  Fraction arrayFill{1, 2};
  FillTest fillTest = FillTest::Above;
  Recount recount = Recount::Always;
  IntHash intHash = IntHash::Mod;
  Reinsert reinsert = Reinsert::Ascending;
  bool nilInsert = false;
  Fraction hashFloor;
  FloorWhen floorWhen = FloorWhen::Tombstones;
  Deletion deletion = Deletion::Tombstone;
  NumberHash numberHash = NumberHash::Typed;
  ArrayBase arrayBase = ArrayBase::One;
  unsigned arrayBits = 31;
  MinHash minHash = MinHash::One;
  StringHash stringHash = StringHash::Whole;
  Language language = Language::Lua54;
  std::uint32_t sparedKeys = 0;
  Fraction readDebt;
  DebtPaid debtPaid = DebtPaid::First;
  Reuse reuse = Reuse::KeepLink;
  std::uint32_t numberSeed = 0;

  bool onlyDoubles() const {
    return numberHash != NumberHash::Typed && numberHash != NumberHash::TypedMagnitude;
  }
  bool notesDebt() const { return readDebt.numerator > 0; }
  bool nilLeavesTombstone() const { return nilInsert && deletion == Deletion::Tombstone; }
  friend bool operator==(const Rules&, const Rules&) = default;
};

/// One row of the table of rules that parsing, help, identification and generators all read.
struct RuleSpec {
  std::string name;
  std::string syntax;
  std::string help;
  std::vector<std::string> usualValues; ///< Every choice, or a spread of plausible numbers.
  std::function<void(Rules&, std::string_view)> parse;
  std::function<std::string(const Rules&)> print; ///< Empty if another rule stands in its place.
};

const std::vector<RuleSpec>& ruleSpecs();

/// Applies `NAME=VALUE`. Throws InputError with the valid choices.
void applyRule(Rules& rules, std::string_view assignment);

/// The `NAME=VALUE` assignments that turn `base` into `rules`.
std::vector<std::string> ruleDifferences(const Rules& rules, const Rules& base);

} // namespace luaadv
