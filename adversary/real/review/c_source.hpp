// Enough of C and C++ to tell a line's code from its comments, and to name what it is a part of.
#pragma once

#include "adversary/layers.hpp"

#include <string>
#include <vector>

namespace luaadv::real {

struct CLine {
  std::string code;         ///< Without comments, and with one blank for each run of them.
  std::string function;     ///< That it is in. The compiler cannot say, once that is inlined.
  std::string macro;        ///< That it helps to define.
  bool isCondition = false; ///< `#if`, `#else`, `#endif` and their like.
};

std::vector<CLine> scanC(std::string_view text);

std::vector<std::string_view> identifiersIn(std::string_view code);

} // namespace luaadv::real
