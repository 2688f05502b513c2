// Makes a failing trial into a short file that fails every time.
#pragma once

#include "adversary/real/verify/ending.hpp"
#include "adversary/real/verify/script.hpp"

namespace luaadv::real {

struct FailureRate {
  std::uint64_t runs = 0;
  std::uint64_t failures = 0;

  bool always() const { return runs > 0 && failures == runs; }
  double share() const {
    return runs == 0 ? 0 : static_cast<double>(failures) / static_cast<double>(runs);
  }
};

struct Counterexample {
  std::string script;
  std::string fault;
  FailureRate rate; ///< Each run is in a new process. For a hang, only the first rounds are run.
  Ending::How how = Ending::How::Raised;
  Features used;
  Traits traits; ///< Empty if it was not shrunk.

  /// It always failed, and was run often enough to say so.
  bool isSure() const;
  bool isShort() const;
  bool beats(const Counterexample& other) const;
};

/// How many times the steps are repeated to make them fail.
enum class Persistence : std::uint8_t { Brief, Long };
/// Whether the heap is first filled with litter. For a bug that reads stale memory, that one step
/// can replace many.
enum class Heap : std::uint8_t { AsItComes, Littered };

struct Approach {
  Persistence persistence = Persistence::Brief;
  Heap heap = Heap::AsItComes;
  bool seenToHang = false; ///< Otherwise a run that takes too long counts as one that passed.
  /// A build with faults of its own. If it passes the steps it has to pass all that they shrink to,
  /// or they could turn into one of those faults.
  const Interpreter* other = nullptr;
};

/// Nothing if the steps do not fail by themselves, or only seemed to hang. Throws ChildFailure if a
/// script fails even when it does nothing. Only making sure of a hang outlasts the budget.
std::optional<Counterexample> counterexampleFrom(const Interpreter& lua, const Offer& offer,
                                                 const Steps& steps, Approach approach,
                                                 const Budget& budget);

/// `script` as it is, with its failure rate. It was seen to end in `failure`.
Counterexample unshrunkCounterexample(const Interpreter& lua, const std::string& script,
                                      std::uint64_t work, const Ending& failure,
                                      const Budget& budget);

} // namespace luaadv::real
