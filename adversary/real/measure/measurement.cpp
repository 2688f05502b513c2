// No source of a growth sees everything. The model and the count of nodes are exact and reach large
// sizes, but see only a part of the work: a patch can add any cost beside them. Instructions are
// all of the work, at the sizes that Callgrind can afford. Time is all of it at any size, but is
// noisy and cannot show a logarithm. So the most exact source names the growth, unless another one
// is sure of something that it could not have seen. If another merely disagrees, it is only likely.

#include "adversary/real/measure/measurement.hpp"

#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

Estimate estimateOf(const auto& ladder) {
  return estimateGrowth(mapped(ladder, [](const auto& rung) { return rungOf(rung); }));
}

/// Collisions are too uneven to show a logarithm, and would hide one in the work.
Estimate estimateOnModel(std::vector<ModelRung> ladder, std::int64_t upTo = INT64_MAX) {
  std::erase_if(ladder, [&](const ModelRung& rung) { return rung.n > upTo; });
  const Estimate whole = estimateOf(ladder);
  if (whole.growth.isPower()) return whole;
  for (ModelRung& rung : ladder) rung.probes = 0;
  const Estimate work = estimateOf(ladder);
  return work.growth.aboveLinear() || (work.growth.isLinear() && !whole.growth.isUnclear()) ? work
                                                                                            : whole;
}

bool seesAllTheWork(Source source) { return source >= Source::Instructions; }

bool contradicts(const Reading& other, const Reading& claim, const Measurement& measured) {
  const Growth seen = other.estimate.growth;
  const Growth claimed = claim.estimate.growth;
  const bool reachesAsFar = other.estimate.upTo >= claim.estimate.upTo;
  if (seen.isUnclear()) return false;
  if (seen < claimed)
    return seesAllTheWork(other.source) && reachesAsFar &&
           (claimed.isPower() || other.source != Source::Time);
  if (seen == claimed) return false;
  if (reachesAsFar) return true;
  // A rise over small sizes may have ended since, if the claim's source saw that rise too.
  if (claim.source == Source::Model)
    return estimateOnModel(measured.modelled, other.estimate.upTo).growth.isLinear();
  return !seesAllTheWork(claim.source) || (claim.source == Source::Time && !seen.isPower());
}

} // namespace

Rung rungOf(const TimeRung& rung) {
  return timedRung(rung.n, static_cast<double>(rung.ops), rung.seconds, 0, rung.conditions);
}

Rung rungOf(const CountRung& rung) {
  const auto operations = static_cast<double>(rung.ops);
  const double nodes = static_cast<double>(rung.nodes.least + rung.nodes.most) / 2;
  return countedRung(rung.n, operations, nodes, operations);
}

Rung rungOf(const ModelRung& rung) {
  const auto operations = static_cast<double>(rung.ops);
  return countedRung(rung.n, operations, static_cast<double>(rung.work + rung.probes), operations);
}

double Measurement::slowdown(const TimeRung& rung) const {
  const double plain =
      controlSeconds * static_cast<double>(rung.ops) / static_cast<double>(times.back().ops);
  return plain > 0 ? rung.seconds / plain : 0;
}

double Measurement::mostSecondsAt(std::int64_t n) const {
  constexpr double kRunsOfATiming = 4;
  double most = 0;
  // The one before the last may be a peak of a cost that jumps at every other size.
  for (const TimeRung& rung : std::span(times).last(std::min<std::size_t>(times.size(), 2)))
    most = std::max(most, rung.seconds * kSteepestDoubling / 2 * static_cast<double>(n) /
                              static_cast<double>(rung.n));
  return kRunsOfATiming * most;
}

Estimate Measurement::by(Source source) const {
  switch (source) {
  case Source::Model:
    if (savedModelGrowth) return {*savedModelGrowth, Confidence::Sure, {}, by(Source::Time).upTo};
    return estimateOnModel(modelled);
  case Source::Counts: return estimateOf(counts);
  case Source::Instructions: return instructions.estimate();
  case Source::Time: return estimateOf(times);
  case Source::None: break;
  }
  return {.doubt = Doubt::TooFewSizes, .upTo = times.empty() ? 0 : times.back().n};
}

Reading Measurement::reading() const {
  const Estimate unknown = by(Source::None);
  if (failure) return {Source::None, unknown};
  // What sees a part of the work, or all of it at small sizes only, tells when it sees a rise. If
  // it sees none, that is heard last, and is never sure.
  std::vector<Reading> readings;
  std::vector<Reading> lastResorts;
  const auto hear = [&](Source source, bool isWhole, Growth::Order leastTelling) {
    Reading one{source, by(source)};
    if (isWhole || one.estimate.growth.order >= leastTelling) return readings.push_back(one);
    one.estimate.confidence = Confidence::Likely;
    if (one.estimate.growth.isLinear() && source != Source::Counts) lastResorts.push_back(one);
  };
  hear(Source::Model, !modelled.empty(), Growth::Order::NLogN);
  hear(Source::Counts, false, Growth::Order::NLogN);
  // Instructions are held against n, so they say nothing of an operation if those outgrow it.
  if (!operationsGrowth().aboveLinear())
    hear(Source::Instructions, instructions.reachesLargeSizes(), Growth::Order::Power);
  const Reading timed = readings.emplace_back(Reading{Source::Time, by(Source::Time)});

  const auto isContradicted = [&](const Reading& claim, Confidence least) {
    return std::ranges::any_of(readings, [&](const Reading& other) {
      return other.estimate.confidence >= least && contradicts(other, claim, *this);
    });
  };
  const auto holding = std::ranges::find_if(readings, [&](const Reading& claim) {
    const Estimate& own = claim.estimate;
    if (!own.growth.isUnclear()) return !isContradicted(claim, Confidence::Sure);
    // An exact count that is far higher at one size than at the next has no growth, for certain.
    return claim.source == Source::Model && own.doubt == Doubt::Irregular && own.peaks &&
           !timed.estimate.growth.isPower();
  });
  const bool hasResort =
      timed.estimate.growth.isUnclear() && !timed.estimate.peaks && !lastResorts.empty();
  Reading found = holding != readings.end() ? *holding : hasResort ? lastResorts[0] : timed;
  Estimate& estimate = found.estimate;
  if (estimate.isSure() && (isContradicted(found, Confidence::Likely) ||
                            (timed.estimate.peaks && !estimate.growth.isPower())))
    estimate.confidence = Confidence::Likely;
  // A square may lie in the sizes that were not reached.
  return unfinished() && !estimate.growth.aboveLinear() ? Reading{Source::Time, unknown} : found;
}

Growth Measurement::operationsGrowth() const {
  if (!listed) return {};
  const auto operations = [](const TimeRung& rung) { return operationsRung(rung.n, rung.ops); };
  return estimateGrowth(mapped(times, operations)).growth;
}

} // namespace luaadv::real
