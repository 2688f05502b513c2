// Compares two measurements of one case: their growth, and their exact counts.
// - A count regresses if it rises past the tolerance and its trifle at any of the three largest
//   sizes that both have. An improvement has to hold at all three. String keys make rehashes and
//   nodes vary, so there they may rise half as much again.
// - A growth regresses if the counts or the model show a steeper one, or if time does and has also
//   tripled.
// - A growth passes if time shows that it is no steeper, or if the two times keep in step: at the
//   largest size their ratio is under 1.5 times its median at the smaller ones.
// - Otherwise it is open. A case that is still quadratic at some size, or has become unclear, has
//   not improved.
#pragma once

#include "adversary/real/compare/change.hpp"
#include "adversary/real/measure/measure.hpp"

#include <algorithm>
#include <array>

namespace luaadv::real {

/// The rungs of two ladders at each size that both have, smallest first.
template <class First, class Second>
std::vector<std::pair<First, Second>> commonRungs(const std::vector<First>& a,
                                                  const std::vector<Second>& b) {
  std::vector<std::pair<First, Second>> pairs;
  for (const First& rung : a)
    if (const auto other = std::ranges::find(b, rung.n, &Second::n); other != b.end())
      pairs.emplace_back(rung, *other);
  return pairs;
}

template <class First, class Second>
std::optional<std::pair<First, Second>> commonTop(const std::vector<First>& a,
                                                  const std::vector<Second>& b) {
  const auto pairs = commonRungs(a, b);
  return pairs.empty() ? std::nullopt : std::optional(pairs.back());
}

/// The exact counts that are compared, in the order in which they are reported.
struct CountMeasure {
  Measure measure;
  Spread CountRung::* field;
  std::uint64_t trifle; ///< A difference of no more than this costs nobody anything.
};
inline constexpr std::array kCountMeasures = {
    CountMeasure{Measure::Rehashes, &CountRung::rehashes, 8},
    CountMeasure{Measure::Nodes, &CountRung::nodes, 128},
    CountMeasure{Measure::PeakBytes, &CountRung::peakBytes, kTrifleOfBytes}};

/// The answer for a case that the base cannot run. If the case is ours and Lua raised an error, the
/// base is only another dialect, and the case is skipped. Any other failure leaves it open.
Answer answerIfTheBaseFails(bool isOurs, ChildResult::End end, const std::string& failure);

/// Whether lower costs can be trusted. With 32-bit numbers a program may merely have fewer distinct
/// keys, which only the model can rule out.
bool mayImprove(const Measurement& now, const Measurement& before);

/// A run that passed the time-out has not hung if the baseline needs a third of it too. Then `now`
/// loses its failure, and its ladder only ends there.
void excuseTimeOut(Measurement& now, const Measurement& before, double limitSeconds);

/// Whether a measurement finished without a failure.
Answer answerOn(const Measurement& now);

/// Counts may differ by the share `tolerance` before they count as changed.
Comparison compare(const Measurement& now, const Measurement& before, double tolerance);

/// The same, but while the growth is in doubt it measures more: the baseline at the sizes that it
/// lacks, then both sides at larger ones, and last this build again at each size. `baseline` is
/// null if `before` was saved.
Comparison settle(Measurement& now, Measurement& before, const Build& build, const Build* baseline,
                  const NamedCase& subject, double tolerance);

/// Measures the case on the baseline, and gives that with their comparison.
std::pair<Measurement, Comparison> compareWith(const Build& baseline, Measurement& now,
                                               const Build& build, const NamedCase& subject,
                                               double tolerance);

} // namespace luaadv::real
