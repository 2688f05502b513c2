#include "core/case/language.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace luaadv {
namespace {

template <class... Constructs>
constexpr std::uint8_t lacking(Constructs... constructs) {
  return static_cast<std::uint8_t>((0U | ... | (1U << static_cast<unsigned>(constructs))));
}

constexpr auto kLanguages = [] {
  using enum Construct;
  using enum LanguageSpec::Modulo;
  using enum LanguageSpec::FloatText;
  return std::to_array<LanguageSpec>({
      {.name = "Lua 5.1",
       .lacks = lacking(ByteEscape, UnicodeEscape, SurrogateEscape, WideEscape),
       .modulo = ByFloor,
       .loopStepsBackFirst = true,
       .mergesZeros = true},
      {.name = "Lua 5.2",
       .lacks = lacking(UnicodeEscape, SurrogateEscape, WideEscape, GotoAsName),
       .modulo = ByFloor,
       .loopStepsBackFirst = true},
      {.name = "Lua 5.3",
       .lacks = lacking(WideEscape, GotoAsName),
       .modulo = SignByProduct,
       .loopStepsBackFirst = true,
       .stringsBecomeFloats = true},
      {.name = "Lua 5.4",
       .lacks = lacking(GotoAsName),
       .bitsOfStrings = false,
       .subtractsByAdding = true},
      {.name = "Lua 5.5",
       .lacks = lacking(GotoAsName, AssignedCounter),
       .floatText = Digits15Or17,
       .bitsOfStrings = false,
       .subtractsByAdding = true},
      {.name = "LuaJIT",
       .lacks = lacking(SurrogateEscape, WideEscape),
       .modulo = ByFloor,
       .floatText = Digits14ButTies},
  });
}();

constexpr std::array<std::string_view, 6> kConstructTexts = {
    "the escapes \\x and \\z; write \\ddd",
    "the escape \\u; write \\ddd",
    "\\u for half of a surrogate pair",
    "\\u above 10FFFF",
    "an assignment to a loop's variable; copy it to a local first",
    "'goto' as a name"};

std::string withDigits(double number, int digits) {
  std::array<char, 32> text{};
  return {text.data(),
          std::to_chars(text.begin(), text.end(), number, std::chars_format::general, digits).ptr};
}

/// Whether its decimal digits end with a 5 in the fifteenth place.
bool isTieAt14Digits(double number) {
  constexpr int kEveryDigit = 60; // A longer expansion has other digits before then.
  std::array<char, 80> text{};
  const char* end = std::to_chars(text.begin(), text.end(), std::abs(number),
                                  std::chars_format::scientific, kEveryDigit)
                        .ptr;
  const std::string_view written(text.data(), end);
  constexpr std::size_t kFifteenth = 15; // The point stands after the first.
  return std::isfinite(number) && written[kFifteenth] == '5' &&
         written.find_first_not_of('0', kFifteenth + 1) == written.find('e');
}

} // namespace

const LanguageSpec& specOf(Language language) {
  return kLanguages.at(static_cast<std::size_t>(language));
}

std::optional<Language> languageNamed(std::string_view version) {
  for (std::size_t at = 0; at < kLanguages.size(); ++at)
    if (version.starts_with(kLanguages[at].name)) return static_cast<Language>(at);
  return std::nullopt;
}

void requireLanguage(const Case& program, Language language) {
  const LanguageSpec& spec = specOf(language);
  for (const auto& [construct, place] : program.constructs)
    if (!spec.has(construct))
      throw CaseError(program.file, place,
                      std::string(spec.name) + " does not have " +
                          std::string(kConstructTexts.at(static_cast<std::size_t>(construct))));
}

bool isStandardGlobal(std::string_view name) {
  constexpr std::string_view kNames =
      " _ENV _G _VERSION arg assert bit bit32 collectgarbage coroutine debug dofile error gcinfo "
      "getfenv getmetatable io ipairs jit load loadfile loadstring math module newproxy next os "
      "package pairs pcall print rawequal rawget rawlen rawset require select setfenv setmetatable "
      "string table tonumber tostring type unpack utf8 warn xpcall ";
  return kNames.find(" " + std::string(name) + " ") != kNames.npos;
}

Value arithmeticIn(const LanguageSpec& language, Operator op, Value left, Value right) {
  const double x = left.asDouble();
  const double y = right.asDouble();
  if (op == Operator::Modulo && (left.kind == Kind::Float || right.kind == Kind::Float)) {
    if (language.modulo == LanguageSpec::Modulo::ByFloor)
      return Value::real(x - std::floor(x / y) * y);
    if (language.modulo == LanguageSpec::Modulo::SignByProduct) {
      const double rest = std::fmod(x, y);
      return Value::real(rest * y < 0 ? rest + y : rest);
    }
  }
  return arithmetic(op, left, right);
}

std::string numberTextIn(const LanguageSpec& language, Value number, bool onlyDoubles) {
  const double value = number.asDouble();
  if (std::isnan(value)) throw InputError("the text of NaN differs between builds of Lua");
  if (number.kind == Kind::Integer) return numberText(number, onlyDoubles);
  if (language.floatText == LanguageSpec::FloatText::Digits15Or17) {
    std::string text = withDigits(value, 15);
    if (std::strtod(text.c_str(), nullptr) != value) text = withDigits(value, 17);
    return !onlyDoubles && text.find_first_not_of("-0123456789") == text.npos ? text + ".0" : text;
  }
  const bool mayTie = language.floatText == LanguageSpec::FloatText::Digits14ButTies &&
                      (std::abs(value) >= 1e14 || std::floor(value) != value);
  if (mayTie && isTieAt14Digits(value))
    throw InputError("builds of " + std::string(language.name) + " round " + withDigits(value, 15) +
                     " to 14 digits differently");
  return numberText(number, onlyDoubles);
}

std::optional<Value> parseDouble(std::string_view text) {
  constexpr std::size_t kLongestExponent = 7; // LuaJIT takes a longer one for no number.
  const bool hex = text.find_first_of("xX") != text.npos;
  const std::size_t exponent = text.find_first_of(hex ? "pP" : "eE");
  if (!parseNumber(text) || (exponent != text.npos && text.size() - exponent > kLongestExponent))
    return std::nullopt;
  return Value::real(std::strtod(std::string(text).c_str(), nullptr));
}

} // namespace luaadv
