#include "adversary/support/json.hpp"

#include "adversary/support/format.hpp"
#include "core/case/numbers.hpp"
#include "core/case/text.hpp"
#include "core/error.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace luaadv::support {
namespace {

constexpr std::string_view kEscapeLetters = "\"\\bfnrt/";
constexpr std::string_view kEscapedCharacters = "\"\\\b\f\n\r\t/";
constexpr unsigned kDeepestJson = 64;

void writeString(std::string& out, std::string_view text) {
  out += '"';
  for (const char c : validUtf8(text)) {
    const auto escape = c == '/' ? text.npos : kEscapedCharacters.find(c);
    if (escape != text.npos)
      out += {'\\', kEscapeLetters[escape]};
    else if (c >= 0 && c < ' ')
      out += {'\\', 'u', '0', '0', c < 16 ? '0' : '1', "0123456789abcdef"[c % 16]};
    else
      out += c;
  }
  out += '"';
}

std::string doubleText(double number) {
  if (std::isnan(number)) return "null";
  if (std::isinf(number)) return number > 0 ? "1e999" : "-1e999";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr};
}

template <class Type, class Variant>
const Type& expectType(const Variant& value, const char* what) {
  if (const Type* held = std::get_if<Type>(&value)) return *held;
  throw InputError(std::string("a JSON value is not ") + what);
}

class JsonReader {
public:
  explicit JsonReader(std::string_view text) : text_(text) {}

  Json document() {
    Json whole = value(0);
    skipBlanks();
    if (at_ < text_.size()) fail();
    return whole;
  }

private:
  [[noreturn]] void fail() const {
    throw InputError("not valid JSON at byte " + std::to_string(at_));
  }
  void skipBlanks() { at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }
  bool accept(std::string_view word) {
    skipBlanks();
    const bool found = text_.substr(at_).starts_with(word);
    if (found) at_ += word.size();
    return found;
  }
  void expect(std::string_view word) {
    if (!accept(word)) fail();
  }
  char take() {
    if (at_ >= text_.size()) fail();
    return text_[at_++];
  }
  std::uint32_t codeUnit() {
    const std::string digits = {take(), take(), take(), take()};
    std::uint32_t unit = 0;
    if (std::from_chars(digits.data(), digits.data() + 4, unit, 16).ptr != digits.data() + 4)
      fail();
    return unit;
  }

  std::string restOfString() {
    std::string text;
    for (char c = take(); c != '"'; c = take()) {
      if (c != '\\') {
        text += c;
      } else if (c = take(); c == 'u') {
        const std::uint32_t unit = codeUnit();
        appendUtf8(text,
                   unit >> 10 == 0x36 && accept("\\u") ? joinSurrogates(unit, codeUnit()) : unit);
      } else {
        if (kEscapeLetters.find(c) == text.npos) fail();
        text += kEscapedCharacters[kEscapeLetters.find(c)];
      }
    }
    return text;
  }

  template <class ReadItem>
  void readList(std::string_view closing, ReadItem readItem) {
    if (accept(closing)) return;
    do readItem();
    while (accept(","));
    expect(closing);
  }

  Json value(unsigned depth) {
    if (depth > kDeepestJson)
      throw InputError("JSON nested more than " + std::to_string(kDeepestJson) + " deep");
    if (accept("null")) return {};
    if (accept("true")) return true;
    if (accept("false")) return false;
    if (accept("\"")) return restOfString();
    if (accept("[")) {
      Json::Array items;
      readList("]", [&] { items.push_back(value(depth + 1)); });
      return items;
    }
    if (accept("{")) {
      Json::Object fields;
      readList("}", [&] {
        expect("\"");
        std::string name = restOfString();
        expect(":");
        fields.emplace_back(std::move(name), value(depth + 1));
      });
      return fields;
    }
    const std::size_t end = std::min(text_.find_first_not_of("+-.0123456789eE", at_), text_.size());
    const auto number = parseNumber(text_.substr(at_, end - at_));
    if (!number) fail();
    at_ = end;
    return number->kind == Kind::Integer ? Json(number->asInteger()) : Json(number->asDouble());
  }

  std::string_view text_;
  std::size_t at_ = 0;
};

} // namespace

Json::Json() = default;
Json::Json(const Json& other) = default;
Json::Json(Json&& other) noexcept = default;
Json& Json::operator=(const Json& other) = default;
Json& Json::operator=(Json&& other) noexcept = default;
Json::~Json() = default;
Json::Json(std::string text) : value_(std::move(text)) {}
Json::Json(const char* text) : value_(std::string(text)) {}
Json::Json(Array items) : value_(std::move(items)) {}
Json::Json(Object fields) : value_(std::move(fields)) {}

Json Json::parse(std::string_view text) { return JsonReader(text).document(); }

std::string Json::text() const {
  std::string out;
  write(out, 0);
  return out + "\n";
}

void Json::write(std::string& out, std::size_t depth) const {
  const auto lineAt = [](std::size_t level) { return "\n" + std::string(2 * level, ' '); };
  if (const auto* text = std::get_if<std::string>(&value_)) {
    writeString(out, *text);
  } else if (const auto* list = std::get_if<Array>(&value_)) {
    out += '[';
    for (const Json& item : *list) {
      if (&item != list->data()) out += ", ";
      item.write(out, depth);
    }
    out += ']';
  } else if (const auto* object = std::get_if<Object>(&value_)) {
    out += '{';
    for (const auto& field : *object) {
      out += (&field == object->data() ? "" : ",") + lineAt(depth + 1);
      writeString(out, field.first);
      out += ": ";
      field.second.write(out, depth + 1);
    }
    out += lineAt(depth) + '}';
  } else if (const auto* whole = std::get_if<std::int64_t>(&value_)) {
    out += std::to_string(*whole);
  } else if (std::holds_alternative<bool>(value_)) {
    out += truth() ? "true" : "false";
  } else {
    out += isNull() ? "null" : doubleText(number());
  }
}

void Json::add(std::string name, Json value) {
  if (isNull()) value_ = Object{};
  std::get<Object>(value_).emplace_back(std::move(name), std::move(value));
}

bool Json::has(std::string_view name) const {
  return std::ranges::any_of(fields(), [&](const auto& field) { return field.first == name; });
}

const Json& Json::operator[](std::string_view name) const {
  for (const auto& field : fields())
    if (field.first == name) return field.second;
  throw InputError("the JSON field '" + std::string(name) + "' is missing");
}

Json::Type Json::type() const {
  constexpr std::array kByAlternative = {Type::Null,   Type::Truth, Type::Number, Type::Number,
                                         Type::String, Type::Array, Type::Object};
  return kByAlternative.at(value_.index());
}

bool Json::truth() const { return expectType<bool>(value_, "true or false"); }
const std::string& Json::string() const { return expectType<std::string>(value_, "a string"); }
const Json::Array& Json::items() const { return expectType<Array>(value_, "an array"); }
const Json::Object& Json::fields() const { return expectType<Object>(value_, "an object"); }

double Json::number() const {
  const auto* whole = std::get_if<std::int64_t>(&value_);
  return whole != nullptr ? static_cast<double>(*whole) : expectType<double>(value_, "a number");
}

std::uint64_t Json::count() const {
  const std::int64_t whole = expectType<std::int64_t>(value_, "a whole number");
  if (whole < 0) throw InputError("a count in JSON is negative");
  return static_cast<std::uint64_t>(whole);
}

} // namespace luaadv::support
