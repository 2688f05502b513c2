#pragma once

#include "adversary/present/document.hpp"

namespace luaadv::present {

/// Nested elements with a style of their own, and a legend. It needs no script.
std::string flameGraphHtml(const FlameGraph& graph);

/// A line for each stack, with its microseconds. A kind is a last frame in brackets.
std::string foldedStacks(const FlameGraph& graph);

} // namespace luaadv::present
