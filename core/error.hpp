#pragma once

#include <stdexcept>
#include <string>

namespace luaadv {

/// Something is wrong with what the user gave us. The message names the cause.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// The names of `items`, comma-separated, for messages that list the valid choices.
template <class Range, class Name>
std::string listOf(const Range& items, Name name) {
  std::string list;
  for (const auto& item : items) {
    if (!list.empty()) list += ", ";
    list += name(item);
  }
  return list;
}

} // namespace luaadv
