#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <vector>

namespace luaadv::model {

/// One curve of the paper's figure of rehashes by size: means of 100 runs of 10^7 operations.
struct PublishedCurve {
  double p = 0;
  std::vector<double> rehashes; ///< Into 2^index nodes.
};

const std::vector<PublishedCurve>& publishedCurves();

} // namespace luaadv::model
