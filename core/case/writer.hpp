#pragma once

#include "core/operation.hpp"
#include "core/string_pool.hpp"

#include <string>

namespace luaadv {

/// A string literal that every Lua reads back byte for byte.
std::string luaString(std::string_view text);
std::string luaLiteral(Value value, const StringPool& strings);

/// `text` as line comments, wrapped. No text can end the comment or open a long one.
std::string luaComment(std::string_view text);

/// One term of a sum: `factor * name`, or the bare factor if `name` is empty.
struct Term {
  std::int64_t factor = 0;
  std::string name;
};
/// The sum as a person would write it: `2 * n - i + 1`.
std::string luaSum(const std::vector<Term>& terms);

/// A case that performs `operations`, with runs of integer keys folded into loops.
std::string writeCase(std::span<const Operation> operations, std::string_view header = {},
                      const StringPool& strings = StringPool());

} // namespace luaadv
