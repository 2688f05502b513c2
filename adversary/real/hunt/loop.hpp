// The loop of every hunt on a real interpreter. It breeds programs in batches and has a *feedback*
// run them, which is a stopwatch (hunt.cpp) or the block counters of two builds (steering.hpp). The
// feedback picks the parents, and says what is worth a closer look, which comes before more
// breeding.
#pragma once

#include "adversary/real/hunt/breeder.hpp"
#include "adversary/support/pipeline.hpp"

namespace luaadv::real {

/// Its functions and its lessons are called one at a time. Only its tasks run side by side.
class Feedback {
public:
  virtual ~Feedback() = default;

  virtual std::size_t batchSize() const = 0;
  virtual Breeder::Ancestry ancestry() { return {}; }
  /// Runs a batch. The lesson sorts what stood out by its cause.
  virtual Task measure(Breeder::Brood brood) = 0;
  /// A closer look at what stood out, if one is due.
  virtual Task followUp() = 0;
};

/// Breeds until `breeding` is spent, in which an evaluation is one program. Follows up until
/// `budget` is. If `breeding` is counted, the hunt is the same on every machine.
void runHunt(Breeder& breeder, Feedback& feedback, const Budget& breeding, const Budget& budget);

} // namespace luaadv::real
