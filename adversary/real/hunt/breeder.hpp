#pragma once

#include "adversary/programs/repertoire.hpp"
#include "adversary/real/hunt/blame.hpp"
#include "core/random.hpp"

#include <functional>
#include <map>
#include <mutex>
#include <unordered_set>

namespace luaadv::real {

/// Breeds the programs of a hunt, for any number of threads. It remembers how much time
/// programs with each trait have taken, and seldom breeds a slow trait again. What is slow in a
/// known way, or hangs, is thus tried less, and the time goes to what has not been seen.
class Breeder {
public:
  /// A kind of statement or of key, or descent from a program with some cause.
  enum class Trait : std::uint16_t {};

  struct Brood {
    std::vector<Candidate> candidates;
    std::vector<std::vector<Trait>> traits; ///< The traits of each candidate.
  };

  /// Gives a parent, with the sizes for its child. With an empty program, the child is a fresh one.
  using Ancestry = std::function<Candidate(Random&)>;

  Breeder(Repertoire repertoire, std::uint64_t seed);

  /// Without an `ancestry`, the parents are those given to `keep`.
  Brood breed(std::size_t count, const Ancestry& ancestry = {});
  void learn(const Brood& brood, std::span<const Screening> screenings);
  /// Takes a slow program as a parent, in place of the last one of its cause and length.
  void keep(const Signature& signature, const Candidate& candidate);

private:
  struct Spending {
    double seconds = 0;
    double programs = 0;
  };
  struct Lineage {
    Trait trait{};
    std::map<std::size_t, Candidate> byLength;
  };

  Program childOf(Program parent);
  Candidate draw(std::vector<Trait>& traits);
  double admission(std::span<const Trait> traits);

  std::mutex mutex_;
  Repertoire repertoire_;
  Random random_;
  std::map<Signature, Lineage> lineages_;
  std::map<Trait, Spending> spending_;
  Spending total_;
  std::unordered_set<std::uint64_t> tried_;
};

} // namespace luaadv::real
