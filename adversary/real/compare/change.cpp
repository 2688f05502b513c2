#include "adversary/real/compare/change.hpp"

#include "adversary/support/format.hpp"
#include "core/names.hpp"

namespace luaadv::real {

std::string CostChange::text() const {
  if (aspect != Aspect::Amount)
    return (aspect == Aspect::Growth ? "growth "
                                     : "growth of " + nameOf(kMeasureNames, measure) + " ") +
           growth.base.text() + " to " + growth.patched.text();
  return nameOf(kMeasureNames, measure) + " " + grouped(amount.base) + " to " +
         grouped(amount.patched) + (ratio.seeds > 0 ? " (" + ratioText(ratio) + ")" : "") +
         " at n = " + grouped(n);
}

Effect effectOf(const Ratio& ratio, double tolerance) {
  if (ratio.isWorse(tolerance)) return Effect::Worse;
  if (ratio.isBetter(tolerance)) return Effect::Better;
  return ratio.isChange() ? Effect::Slight : Effect::None;
}

Comparison Comparison::of(std::vector<CostChange> changes, Answer otherwise) {
  Comparison comparison{std::move(otherwise), std::move(changes)};
  if (const auto worse = comparison.textsOf(Effect::Worse); !worse.empty())
    comparison.answer = Answer::failed(joined(worse, "; "));
  return comparison;
}

std::vector<std::string> Comparison::textsOf(Effect effect) const {
  std::vector<std::string> texts;
  for (const CostChange& change : changes)
    if (change.effect == effect) texts.push_back(change.text());
  return texts;
}

} // namespace luaadv::real
