#pragma once

#include "adversary/layers.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace luaadv::present {

using Lines = std::vector<std::string>;

/// The columns that valid UTF-8 takes on a terminal.
std::size_t columnsOf(std::string_view text);

/// Prose in lines of at most `width` columns, and at least one. No word is broken, so that a long
/// path can still be copied, and neither is `n = 8` or `n log n`.
Lines foldedProse(std::string_view text, std::size_t width);

/// One line of a listing in the same way. Lua stays Lua: a loop opens into a block, statements stay
/// whole where they can, and a comment goes on as a comment.
Lines foldedCode(std::string_view line, std::size_t width);

/// `text` as folded prose, all lines but the first after `indent` spaces.
std::string wrapped(std::string_view text, std::size_t width, std::size_t indent = 0);

} // namespace luaadv::present
