#include "adversary/analysis/estimate_text.hpp"

#include "adversary/support/format.hpp"
#include "core/names.hpp"

namespace luaadv::analysis {

std::string growthLabel(const Growth& growth) {
  if (growth.isLinear()) return "linear (n)";
  return growth == Growth::power(2) ? "quadratic (n^2)" : growth.text();
}

std::string estimateText(const Estimate& estimate) {
  const std::string top = "n = " + grouped(estimate.upTo);
  switch (estimate.doubt) {
  case Doubt::TooFewSizes: return "unclear, since too few sizes were finished";
  case Doubt::Flat: return "unclear, since the cost hardly depends on n up to " + top;
  case Doubt::Steepening: return "unclear, since it is still getting steeper at " + top;
  case Doubt::Irregular: return "unclear, since it is far slower at some sizes than at others";
  case Doubt::None: break;
  }
  return (estimate.isSure() ? "" : "probably ") + growthLabel(estimate.growth) +
         (estimate.growth.isLinear() ? " up to " + top : "");
}

Json basisJson(const Estimate& estimate) {
  constexpr std::array<std::string_view, 3> kConfidences = {"none", "likely", "sure"};
  constexpr std::array<std::string_view, 5> kDoubts = {"", "too-few-sizes", "flat", "steepening",
                                                       "irregular"};
  return Json::Object{
      {"confidence", nameOf(kConfidences, estimate.confidence)},
      {"up_to", estimate.upTo},
      {"doubt", estimate.doubt == Doubt::None ? Json() : Json(nameOf(kDoubts, estimate.doubt))}};
}

} // namespace luaadv::analysis
