#pragma once

#include "adversary/present/report.hpp"

namespace luaadv {

Report searchReport(const Problem& problem, const SearchResult& result, const SavedCase& saved);

} // namespace luaadv
