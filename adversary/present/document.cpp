#include "adversary/present/document.hpp"

#include <algorithm>

namespace luaadv::present {

bool Grid::isNumeric(std::size_t column) const {
  return column > 0 && std::ranges::all_of(rows, [&](const Row& row) {
           const std::string& cell = row[column].text;
           return cell.empty() || cell == "-" || (cell[0] >= '0' && cell[0] <= '9');
         });
}

} // namespace luaadv::present
