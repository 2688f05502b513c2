#pragma once

#include "adversary/real/check/measure.hpp"

#include <algorithm>
#include <array>

namespace luaadv {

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

/// One measure of a case that differs from the baseline's.
struct Difference {
  enum class Measure : std::uint8_t {
    Time,
    Rehashes,
    Nodes,
    PeakBytes,
    Bytes,
    Instructions,
    Weight
  };
  enum class Aspect : std::uint8_t { Amount, Growth };
  Aspect aspect = Aspect::Amount;
  Measure measure = Measure::Time; ///< The one that showed it.
  std::string text;                ///< `rehashes 5 to 80`
};

/// The exact counts that are compared, in the order in which they are reported.
struct CountMeasure {
  Difference::Measure measure;
  const char* name;
  Spread CountRung::* field;
  std::uint64_t trifle; ///< A difference of no more than this costs nobody anything.
};
inline constexpr std::array kCountMeasures = {
    CountMeasure{Difference::Measure::Rehashes, "rehashes", &CountRung::rehashes, 8},
    CountMeasure{Difference::Measure::Nodes, "nodes", &CountRung::nodes, 128},
    CountMeasure{Difference::Measure::PeakBytes, "peak bytes", &CountRung::peakBytes,
                 kTrifleOfBytes}};

/// How one case changed against a baseline.
struct Comparison {
  std::vector<Difference> regressions;
  std::vector<Difference> improvements;
  std::string note;                  ///< Why there is no verdict.
  std::optional<Measurement> before; ///< What it was compared with, if it was.
  std::optional<CountChange> instructions;
  std::optional<CountChange> bytes;
};

/// With narrower numbers a program may merely have fewer keys, which only the model can rule out.
bool mayImprove(const Measurement& now, const Measurement& before);

/// Whether `worse` clearly grows faster than `better`, and which measure shows it.
std::optional<Difference::Measure> growsFaster(const Measurement& worse, const Measurement& better);

inline constexpr const char* kOutOfTime = "--time ran out before it was finished";

/// A run that passed the time-out has not hung if the baseline needs a good part of that too. Then
/// `now` loses its failure, and its ladder only ends there.
void excuseTimeOut(Measurement& now, const Measurement& before, double limitSeconds);

/// Counts may differ by the share `tolerance` before they count as changed.
Comparison compare(const Measurement& now, const Measurement& before, double tolerance);

} // namespace luaadv
