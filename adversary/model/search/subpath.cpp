#include "adversary/model/search/subpath.hpp"

namespace luaadv::model {

SubpathFormula::SubpathFormula(const Problem& problem, const Scale& scale,
                               std::span<const Sizes> subpath)
    : scale_(scale.mergedUpTo(subpath[0].array)) {
  Int debt;
  for (std::size_t at = 0; at < subpath.size(); ++at) {
    script_.comment("array " + std::to_string(subpath[at].array) + ", hash " +
                    std::to_string(subpath[at].hash));
    const Shape shape = scale_.shape(subpath[at]);
    const Counts keys = scale_.someCounts(script_, "keys" + std::to_string(at));
    if (at == 0) {
      // In debt, the rehash may have left the array part smaller than the keys would have it.
      const bool mayOwe = problem.rules.readDebt.of(subpath[0].array) > 0;
      script_.require((mayOwe ? justifiesArray : suitsArray)(scale_, shape, keys) &&
                      shape.beyondArray(keys) <= shape.hash);
      if (mayOwe) debt = someDebt(script_, problem.rules, shape);
    } else {
      const Shape before = scale_.shape(subpath[at - 1]);
      for (std::size_t band = 0; band < keys.size(); ++band)
        script_.require(keys[band] >= counted_.back()[band]);
      script_.require(before.beyondArray(keys) == before.hash + 1);
      const RehashTerms rehash = encodeRehash(script_, scale_, before, keys, false, debt, shape);
      debt = rehash.debt;
      script_.require(rehash.holds);
      reads_.push_back(rehash.read);
    }
    counted_.push_back(keys);
  }
  script_.require(sumOf(counted_.back()) <= problem.n);
}

/// The lower bands go first, so that the key which rehashes comes after those of the array part.
Plan SubpathFormula::planIn(const Solution& solution) const {
  Plan plan;
  for (std::size_t at = 1; at < counted_.size(); ++at)
    for (std::size_t band = 0; band < scale_.bands.size(); ++band)
      if (const auto added = solution[counted_[at][band]] - solution[counted_[at - 1][band]];
          added > 0)
        plan.push_back(
            {Change::Insert, scale_.rangeOfBand(band), static_cast<std::uint32_t>(added)});
  return plan;
}

} // namespace luaadv::model
