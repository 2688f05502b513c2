// What a bred program can do to its table, and with which keys. Each kind is one row.
#pragma once

#include "adversary/analysis/cause.hpp"

#include <array>
#include <cstdint>
#include <string_view>

namespace luaadv {

/// An index into kVerbs. The code names only those that the model can run.
enum class Verb : std::uint8_t { Set, Delete, Read };

struct VerbSpec {
  /// `Once` and `First` take time in proportion to n themselves. `First` makes the table.
  enum class When : std::uint8_t { EachTurn, Once, First };
  enum class Effect : std::uint8_t { Keeps, Adds, Removes };

  /// A part of the statement that can be timed alone, and changes no entry.
  struct Part {
    std::string_view text;        ///< An expression; empty if it has no such part.
    Cause cause = Cause::Unknown; ///< What to call it if this is what takes the time.
    std::string_view meaning;
  };

  std::string_view text; ///< `@` stands for the key, and `k` is a variable for a traversal.
  Effect effect = Effect::Keeps;
  Part part;
  When when = When::EachTurn;
  bool shifts = false; ///< It moves every element of the list.

  bool hasKey() const { return text.find('@') != text.npos; }
  bool traverses() const { return text.starts_with("k ="); }
};

inline constexpr VerbSpec::Part kLookUp{"t[@]", Cause::Collisions,
                                        "merely looking up its key is slow, so the keys collide"};
inline constexpr VerbSpec::Part kLength{"#t", Cause::LengthScan, "`#t` alone is slow"};
inline constexpr VerbSpec::Part kFirstEntry{"next(t)", Cause::NextScan,
                                            "`next(t)` alone is slow to reach the first entry"};
inline constexpr VerbSpec::Part kNextEntry{"next(t, k)", Cause::NextScan,
                                           "`next` is slow to get from one entry to another"};

inline constexpr auto kVerbs = [] {
  using enum VerbSpec::Effect;
  using enum VerbSpec::When;
  return std::to_array<VerbSpec>({
      {"t[@] = true", Adds, kLookUp},
      {"t[@] = nil", Removes, kLookUp},
      {"local _ = t[@]", Keeps, kLookUp},
      {"local _ = #t", Keeps, kLength},
      {"t[#t + 1] = true", Adds, kLength},
      {"t[#t] = nil", Removes, kLength},
      {"local _ = next(t)", Keeps, kFirstEntry},
      {"t[next(t) or 0] = nil", Removes, kFirstEntry},
      {"k = next(t, k)", Keeps, kNextEntry},
      {"table.insert(t, true)", Adds, kLength},
      {"table.remove(t)", Removes, kLength},
      {"table.insert(t, 1, true)", Adds, kLength, EachTurn, true},
      {"table.remove(t, 1)", Removes, kLength, EachTurn, true},
      {"collectgarbage()", Keeps, {}, Once},
      // Constructors presize on every version; the functions exist only on some.
      {R"(t = (loadstring or load)("return {" .. ("nil,"):rep(n) .. "}")())", Keeps, {}, First},
      {R"(t = (loadstring or load)("return {" .. ("x=nil,"):rep(n) .. "}")())", Keeps, {}, First},
      {"t = table.create(n)", Keeps, {}, First},
      {"t = table.create(0, n)", Keeps, {}, First},
      {R"(t = require("table.new")(n, n))", Keeps, {}, First},
  });
}();

/// An index into kKeyStyles. The code names only some.
enum class KeyStyle : std::uint8_t { Integer, Fraction, String, Scattered, Ratio, LongString };

struct KeyStyleSpec {
  enum class Type : std::uint8_t { Number, String, Table };
  /// How the number goes into the text.
  enum class Binding : std::uint8_t { Bare, Bracketed };

  std::string_view text; ///< `@` stands for the number that the key is made from.
  Type type = Type::Number;
  Binding binding = Binding::Bracketed;
  std::int64_t clutter = 0; ///< Strings come late, since their costs are only typical.
};

inline constexpr auto kKeyStyles = [] {
  using enum KeyStyleSpec::Type;
  using enum KeyStyleSpec::Binding;
  return std::to_array<KeyStyleSpec>({
      {"@", Number, Bare, 0},
      {"@ + 0.5", Number, Bare, 6},
      {R"("k" .. @)", String, Bracketed, 12},
      // A square, since keys in even steps spread too evenly to collide. It fits 32 bits.
      {"1000000000 + @ * @ * 7919 % 999999937", Number, Bracketed, 14},
      {"@ / 1000003", Number, Bracketed, 13},
      // The numbers have one length, as ids do.
      {R"(("a"):rep(100) .. (1000000 + @) .. ("z"):rep(100))", String, Bracketed, 18},
      {"{}", Table, Bare, 16},
  });
}();

constexpr const VerbSpec& specOf(Verb verb) { return kVerbs[static_cast<std::size_t>(verb)]; }
constexpr const KeyStyleSpec& specOf(KeyStyle style) {
  return kKeyStyles[static_cast<std::size_t>(style)];
}

} // namespace luaadv
