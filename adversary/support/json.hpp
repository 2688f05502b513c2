#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace luaadv::support {

/// A JSON value. Objects keep their order. The accessors throw InputError on the wrong type.
class Json {
public:
  using Array = std::vector<Json>;
  using Object = std::vector<std::pair<std::string, Json>>;

  enum class Type : std::uint8_t { Null, Truth, Number, String, Array, Object };

  // Most of these are defined out of line, since every report would compile them again.
  Json();
  Json(const Json& other);
  Json(Json&& other) noexcept;
  Json& operator=(const Json& other);
  Json& operator=(Json&& other) noexcept;
  ~Json();
  Json(bool truth) : value_(truth) {}
  template <std::integral Integer>
  Json(Integer number) : value_(static_cast<std::int64_t>(number)) {}
  Json(double number) : value_(number) {}
  Json(std::string text);
  Json(const char* text);
  Json(Array items);
  Json(Object fields);
  template <class Inner>
  Json(const std::optional<Inner>& maybe) : Json(maybe ? Json(*maybe) : Json()) {}

  static Json parse(std::string_view text);
  std::string text() const;

  /// Appends a field to an object.
  void add(std::string name, Json value);
  bool has(std::string_view name) const;
  const Json& operator[](std::string_view name) const;

  Type type() const;
  bool isNull() const { return type() == Type::Null; }
  bool truth() const;
  double number() const;
  std::uint64_t count() const;
  const std::string& string() const;
  const Array& items() const;
  const Object& fields() const;

private:
  void write(std::string& out, std::size_t depth) const;

  std::variant<std::monostate, bool, std::int64_t, double, std::string, Array, Object> value_;
};

template <class Range, class Convert>
Json jsonArray(const Range& range, Convert convert) {
  Json::Array items;
  items.reserve(std::size(range));
  for (const auto& item : range) items.emplace_back(convert(item));
  return items;
}

} // namespace luaadv::support
