// Follows a change of cost to larger sizes, and holds it to Callgrind's count.
#pragma once

#include "adversary/real/review/change.hpp"

namespace luaadv::real {

/// A tenth of a second with the counters in. No size is chosen that is expected to take more.
inline constexpr double kLargeInstructions = 3e8;

struct Judged {
  Answer answer;                      ///< Open if the comparison is, but never failed.
  std::optional<PlacedChange> change; ///< None if it is within the noise.
};

/// Places the change of a comparison. Whether it fails is left until the accepted trades are known.
Judged judged(const Comparison& comparison, const PairedCounts& measured,
              const PairedCounts& located, std::size_t subject, const Instruments& instruments);

/// Doubles n from `from`, by the block counters, until the ratio has settled or the next size is
/// too dear. It does not stop short of `change.n`, at which the change was seen. Compares the sides
/// at the first size that has about the largest ratio.
Judged grown(const PlacedChange& change, std::int64_t from, const Instruments& instruments,
             const Budget& budget);

/// The block counters only estimate the C library, and miss assembly. So Callgrind counts each wish
/// once. Where it does not bear out the `estimate`, it takes more seeds and its comparison is
/// given.
std::vector<std::optional<Comparison>> secondOpinions(PairedCounts& callgrind,
                                                      std::span<const CountWish> wishes,
                                                      std::span<const Ratio> estimates,
                                                      double tolerance);

} // namespace luaadv::real
