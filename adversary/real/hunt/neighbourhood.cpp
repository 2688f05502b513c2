#include "adversary/real/hunt/neighbourhood.hpp"

#include "adversary/programs/tuning.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

/// A cliff can be one size wide, so a small program gets every size. Of a larger one's, so many.
constexpr std::int64_t kMostSizes = 192;
/// The steps of a sweep are lengthened until it is about this many statements.
constexpr std::int64_t kStatementsInASweep = 200'000;
/// Two cliffs in a window from n / 2 to 2 n can lie twice as far out, and be twice as high.
constexpr double kFarWorse = 3;

std::vector<Affine> otherStrides() {
  std::vector<Affine> strides;
  for (std::int64_t perN = kStridesPerN.low; perN <= 2 * kStridesPerN.high; ++perN)
    for (std::int64_t plus = kOffByOne.low; plus <= kOffByOne.high; ++plus)
      strides.push_back({perN, plus});
  for (std::int64_t bits = kStrideShift; bits <= kPowerBits.high; bits += kStrideShift)
    strides.push_back({0, std::int64_t{1} << bits});
  return strides;
}

} // namespace

Neighbourhood neighbourhoodOf(const ProgramAtSize& sized) {
  const std::int64_t n = sized.n;
  const auto power = static_cast<std::int64_t>(std::bit_floor(static_cast<std::uint64_t>(n)));
  const std::int64_t count =
      std::clamp(kStatementsInASweep / sized.statements(), kMostSizes / 16, kMostSizes);
  std::set<std::int64_t> sizes = {n};
  for (std::int64_t step = 0; step <= count; ++step)
    sizes.insert(n / 2 + 3 * n * step / (2 * count));
  for (const std::int64_t full : {power, 2 * power}) sizes.insert({full - 1, full, full + 1});

  Neighbourhood neighbourhood{{}, sizes.size()};
  for (const Loop& loop : sized.program)
    for (const Action& action : loop.body)
      neighbourhood.hasFixedStrides = neighbourhood.hasFixedStrides && action.stride.perN == 0;
  for (const std::int64_t size : sizes) neighbourhood.members.push_back({sized.program, size});
  for (const Affine stride : otherStrides()) {
    Program other = sized.program;
    for (Loop& loop : other)
      for (Action& action : loop.body)
        if (isFarFlung({action.stride})) action.stride = stride;
    if (other == sized.program) continue;
    for (const std::int64_t size : {power, 2 * power})
      neighbourhood.members.push_back({other, size});
  }
  return neighbourhood;
}

bool isNewlySlow(const Neighbourhood& neighbourhood, std::span<const PairedRun> runs, Measure kind,
                 double tolerance) {
  Both<double> worst{};
  std::size_t worseSizes = 0;
  for (std::size_t at = 0; at < runs.size(); ++at) {
    // Keys that collide at every size are no match for those that suit one size of the base.
    if (at == neighbourhood.otherSizes && worseSizes == at && neighbourhood.hasFixedStrides) break;
    for (const Side side : kSides)
      worst[side] =
          std::max(worst[side], static_cast<double>(runs[at].amounts(kind)[side]) /
                                    static_cast<double>(neighbourhood.members[at].statements()));
    if (at < neighbourhood.otherSizes && runs[at].ratio(kind) > 1 + tolerance) ++worseSizes;
  }
  return worst.patched >
         (2 * worseSizes > neighbourhood.otherSizes ? 1 + tolerance : kFarWorse) * worst.base;
}

} // namespace luaadv::real
