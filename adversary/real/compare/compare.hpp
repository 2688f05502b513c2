// Compares the ladders that `measure` takes: growth, and the exact counts of the allocator.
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

/// The answer for a case that the base cannot run. Lua's own error in a case of ours only shows
/// that it is another language; nothing else says that the two are alike.
Answer answerIfTheBaseFails(bool isOurs, ChildResult::End end, const std::string& failure);

/// With narrower numbers a program may merely have fewer keys, which only the model can rule out.
bool mayImprove(const Measurement& now, const Measurement& before);

/// A run that passed the time-out has not hung if the baseline needs a good part of that too. Then
/// `now` loses its failure, and its ladder only ends there.
void excuseTimeOut(Measurement& now, const Measurement& before, double limitSeconds);

/// Whether a measurement alone is whole.
Answer answerOn(const Measurement& now);

/// Counts may differ by the share `tolerance` before they count as changed.
Comparison compare(const Measurement& now, const Measurement& before, double tolerance);

/// The same, but while the growth is in doubt it first times either side at the sizes that can
/// settle it. `baseline` is null if `before` was saved.
Comparison settle(Measurement& now, Measurement& before, const Build& build, const Build* baseline,
                  const NamedCase& subject, double tolerance);

/// Measures the case on the baseline, and gives that with their comparison.
std::pair<Measurement, Comparison> compareWith(const Build& baseline, Measurement& now,
                                               const Build& build, const NamedCase& subject,
                                               double tolerance);

} // namespace luaadv::real
