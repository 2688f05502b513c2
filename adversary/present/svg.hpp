#pragma once

#include "adversary/present/document.hpp"

namespace luaadv::present {

enum class PlotSize : std::uint8_t { Full, Small };

/// An <svg> element that also stands alone, in light and dark.
std::string svgOf(const Plot& plot, PlotSize size);
/// The same as a file of its own.
std::string svgFileOf(const Plot& plot);

} // namespace luaadv::present
