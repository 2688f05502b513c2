// Keys and values as Lua expressions, and the declarations that they need.
#pragma once

#include "adversary/real/verify/offer.hpp"
#include "properties/trials/datum.hpp"

#include <map>

namespace luaadv::real {

/// What differs from one round of a script to the next. Objects always get new addresses.
enum class Variation : std::uint8_t {
  None,    ///< There is one round.
  Strings, ///< Those made at run time hold the number of the round.
  Names    ///< So do string constants, which then are constants no more.
};

class Terms {
public:
  Terms(const Offer& offer, Variation variation) : offer_(offer), variation_(variation) {}

  std::string key(Datum key);
  /// One key as itself, and several as an expression in `i`.
  std::string key(const Keys& keys);
  std::string value(Datum value);
  /// As it is written with one key, or in a loop over several.
  std::string value(Datum value, const Keys& keys);
  /// `value.inTurn(i)`
  std::string valueInLoop(Datum value);
  /// A condition: `expression` gives that value.
  std::string is(const std::string& expression, Datum value);
  std::string isInLoop(const std::string& expression, Datum value);

  /// Statements that make the objects which the terms have named.
  std::vector<std::string> objects() const;
  /// The names of those objects, and of the function that serves as a metamethod.
  std::vector<std::string> holders() const;
  /// Statements for what has to be made only once, and not in each round.
  std::vector<std::string> constants() const;
  /// A key had a hash that another process may not give it.
  bool hashesVary() const { return hashesVary_; }
  bool namedLargestInteger() const { return namedLargestInteger_; }

private:
  /// The index of a value within its Sort: a number, or `i` plus a number.
  struct Index {
    std::int64_t offset = 0;
    bool inLoop = false;

    std::string text(std::int64_t more = 0) const;
    std::string operand(std::int64_t more = 0) const;
  };

  std::string member(Sort sort, Index index);
  std::string condition(const std::string& expression, Sort sort, Index index);
  std::string integer(std::int64_t number);
  std::string salt() const { return variation_ == Variation::None ? "" : " .. round"; }

  const Offer& offer_;
  Variation variation_;
  std::map<Sort, std::int64_t> highestObject_;
  bool usesPad_ = false;
  bool usesHandler_ = false;
  bool usesYoung_ = false;
  bool hashesVary_ = false;
  bool namedLargestInteger_ = false;
};

} // namespace luaadv::real
