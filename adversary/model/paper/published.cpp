#include "adversary/model/paper/published.hpp"

namespace luaadv::model {

// From Martínez, Nicaud and Rotondo, arXiv:2208.13602.
const std::vector<PublishedCurve>& publishedCurves() {
  static const std::vector<PublishedCurve> curves = {
      {0.6, {1.0,   1.67,  2.13, 3.23,  4.68,  5.77,  7.88,  9.26,  10.96, 11.74, 13.62,
             16.02, 17.93, 19.3, 20.85, 22.85, 24.36, 25.97, 27.87, 29.77, 31.53}},
      {0.75, {1.0,  1.28, 1.47, 1.87, 2.47, 3.23,  3.63,  4.1,   4.7,   5.54,  6.06, 6.62,
              7.55, 8.08, 8.65, 9.38, 9.71, 10.68, 11.27, 11.75, 12.34, 12.99, 13.83}},
      {0.9, {1.0,  1.02, 1.22, 1.22, 1.7,  1.85, 2.19, 2.38, 2.9,  3.01, 3.37, 3.71,
             4.09, 4.36, 4.69, 5.04, 5.39, 5.77, 5.95, 6.33, 6.64, 7.0,  7.15}},
  };
  return curves;
}

} // namespace luaadv::model
