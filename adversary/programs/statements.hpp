// The statements, or *verbs*, and the kinds of key that a bred program can use. Each is one row.
#pragma once

#include "adversary/analysis/cause.hpp"

#include <array>
#include <cstdint>
#include <string_view>

namespace luaadv::programs {

/// An index into kVerbs. The code names only those that the model can run.
enum class Verb : std::uint8_t { Set, Delete, Read };

struct VerbSpec {
  /// Where it may stand. `Once` and `First` take time in proportion to n themselves, so they are
  /// never in a loop of n turns. `First` makes the table.
  enum class When : std::uint8_t { EachTurn, Once, First };
  enum class Effect : std::uint8_t { Keeps, Adds, Removes };

  /// A part of the statement that can be timed alone, and changes no entry.
  struct Part {
    std::string_view text;        ///< An expression; empty if it has no such part.
    Cause cause = Cause::Unknown; ///< What to call it if this is what takes the time.
    std::string_view meaning;
  };

  std::string_view kind; ///< What reports call it and its like.
  std::string_view text; ///< `@` stands for the key, and `k` is a variable that lasts.
  Effect effect = Effect::Keeps;
  Part part;
  When when = When::EachTurn;
  bool shifts = false; ///< It moves every element of the list.
  /// It can make any Lua quadratic, so it is only of use for comparing two builds.
  bool needsABase = false;

  bool hasKey() const { return text.find('@') != text.npos; }
  bool keepsAKey() const { return text.find("k = ") != text.npos; }
};

inline constexpr VerbSpec::Part kLookUp{"t[@]", Cause::Collisions,
                                        "merely looking up its key is slow, so the keys collide"};
inline constexpr VerbSpec::Part kLength{"#t", Cause::LengthScan, "`#t` alone is slow"};
inline constexpr VerbSpec::Part kFirstEntry{"next(t)", Cause::NextScan,
                                            "`next(t)` alone is slow to reach the first entry"};
inline constexpr VerbSpec::Part kNextEntry{"next(t, k)", Cause::NextScan,
                                           "`next` is slow to get from one entry to another"};
inline constexpr VerbSpec::Part kEntryAfterKey{"t[@] and next(t, @)", Cause::NextScan,
                                               kNextEntry.meaning};

// clang-format off
inline constexpr auto kVerbs = [] {
  using enum VerbSpec::Effect;
  using enum VerbSpec::When;
  return std::to_array<VerbSpec>({
      {"assignments", "t[@] = true", Adds, kLookUp},
      {"assignments", "t[@] = nil", Removes, kLookUp},
      {"reads", "local _ = t[@]", Keeps, kLookUp},
      {"#", "local _ = #t", Keeps, kLength},
      {"#", "t[#t + 1] = true", Adds, kLength},
      {"#", "t[#t] = nil", Removes, kLength},
      {"next", "local _ = next(t)", Keeps, kFirstEntry},
      {"next", "t[next(t) or 0] = nil", Removes, kFirstEntry},
      {"next", "k = next(t, k)", Keeps, kNextEntry},
      {"insert", "table.insert(t, true)", Adds, kLength},
      {"remove", "table.remove(t)", Removes, kLength},
      {"insert", "table.insert(t, 1, true)", Adds, kLength, EachTurn, true},
      {"remove", "table.remove(t, 1)", Removes, kLength, EachTurn, true},
      {"collections", "collectgarbage()", Keeps, {}, Once},
      // Constructors presize on every version; the functions exist only on some.
      {"presizing", R"(t = (loadstring or load)("return {" .. ("nil,"):rep(n) .. "}")())", Keeps, {}, First},
      {"presizing", R"(t = (loadstring or load)("return {" .. ("x=nil,"):rep(n) .. "}")())", Keeps, {}, First},
      {"presizing", "t = table.create(n)", Keeps, {}, First},
      {"presizing", "t = table.create(0, n)", Keeps, {}, First},
      {"presizing", R"(t = require("table.new")(n, n))", Keeps, {}, First},
      {"next", "local _ = t[@] and next(t, @)", Keeps, kEntryAfterKey},
      {"pairs", "for _ in pairs(t) do end", Keeps, {}, Once},
      {"pairs", "for _ in ipairs(t) do end", Keeps, {}, Once},
      {"insert", "table.insert(t, math.floor(#t / 2) + 1, i)", Adds, kLength, EachTurn, true},
      {"remove", "table.remove(t, math.ceil(#t / 2))", Removes, kLength, EachTurn, true},
      {"assignments", "t[i] = @", Adds},
      {"sort", "table.sort(t)", Keeps, {}, Once},
      {"sort", "table.sort(t, function(a, b) return tostring(a) > tostring(b) end)", Keeps, {}, Once},
      {"concat", "local _ = table.concat(t, ',')", Keeps, {}, Once},
      {"move", "table.move(t, 1, n, 2)", Adds, {}, Once},
      {"move", "table.move(t, i + 1, i + 4, i)", Adds},
      {"unpack", "local _ = {(table.unpack or unpack)(t, i, i + 7)}"},
      {"constructors", "t[@] = {}", Adds, kLookUp},
      {"constructors", "t[@] = {i, i, i}", Adds, kLookUp},
      {"constructors", "t[@] = {x = i, y = i}", Adds, kLookUp},
      {"fields", "local o = {}; o.x = i; o.y = i; o[1] = i; t[@] = o", Adds, kLookUp},
      {"fields", "t.count = (t.count or 0) + 1", Adds},
      {"methods", "local _ = t.get and t:get()"},
      {"metatables", "setmetatable(t, {__index = {get = function(self) return self[1] end}})", Keeps, {}, First},
      {"metatables", "setmetatable(t, {__newindex = rawset})", Keeps, {}, First},
      {"weak tables", "setmetatable(t, {__mode = 'v'})", Keeps, {}, First},
      {"weak tables", "setmetatable(t, {__mode = 'k'})", Keeps, {}, First},
      // Each value is the next key: in short chains, in one, and in the table's own order or against it.
      {"chains of keys", "local o = {}; t[i % 4 > 0 and k or i] = o; k = o", Adds},
      {"chains of keys", "local o = {}; t[k or t] = o; k = o", Adds, {}, EachTurn, false, true},
      {"chains of keys", "local p; for o in next, t do if p then t[p] = o else k = o end; p = o end", Keeps, {}, Once, false, true},
      {"chains of keys", "for o in next, t do t[o] = k or true; k = o end", Keeps, {}, Once, false, true},
      {"weak tables", "setmetatable(t, {__mode = 'k'}); collectgarbage()", Keeps, {}, Once, false, true},
      {"weak tables", "setmetatable(t, {__mode = 'v'}); collectgarbage()", Keeps, {}, Once, false, true},
      {"deep structures", "k = {k}", Keeps, {}, EachTurn, false, true},
      {"deep structures", "k = setmetatable({[t] = k}, {__mode = 'k'})", Keeps, {}, EachTurn, false, true},
      {"constructors", "t[@] = {x = i}", Adds, kLookUp},
  });
}();
// clang-format on

/// An index into kKeyStyles. The code names only some.
enum class KeyStyle : std::uint8_t { Integer, Fraction, String, Scattered, Ratio, LongString };

struct KeyStyleSpec {
  enum class Type : std::uint8_t { Number, String, Table };
  /// How the number goes into the text.
  enum class Binding : std::uint8_t { Bare, Bracketed };

  std::string_view kind; ///< What reports call it.
  std::string_view text; ///< `@` stands for the number that the key is made from.
  Type type = Type::Number;
  Binding binding = Binding::Bracketed;
  std::int64_t clutter = 0; ///< Strings come late, since their costs are only typical.
};

inline constexpr auto kKeyStyles = [] {
  using enum KeyStyleSpec::Type;
  using enum KeyStyleSpec::Binding;
  return std::to_array<KeyStyleSpec>({
      {"integers", "@", Number, Bare, 0},
      {"floats", "@ + 0.5", Number, Bare, 6},
      {"short strings", R"("k" .. @)", String, Bracketed, 12},
      // A square, since keys in even steps spread too evenly to collide. It fits 32 bits.
      {"scattered integers", "1000000000 + @ * @ * 7919 % 999999937", Number, Bracketed, 14},
      {"floats", "@ / 1000003", Number, Bracketed, 13},
      // The numbers have one length, as ids do. `<` and `>` stand for its Padding.
      {"long strings", R"(("a"):rep(<) .. (1000000 + @) .. ("z"):rep(>))", String, Bracketed, 18},
      {"tables", "{}", Table, Bare, 16},
      {"close floats", "1700000000 + @ / 64", Number, Bracketed, 15},
  });
}();

constexpr const VerbSpec& specOf(Verb verb) { return kVerbs[static_cast<std::size_t>(verb)]; }
constexpr const KeyStyleSpec& specOf(KeyStyle style) {
  return kKeyStyles[static_cast<std::size_t>(style)];
}

} // namespace luaadv::programs
