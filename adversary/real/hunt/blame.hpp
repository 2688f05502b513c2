// Names the cause of a program that is slow on a real interpreter, from what was observed:
// - `full-hash`: the slow statement keeps allocating a large hash part of one size.
// - `hash-resize`, `array-resize`: it keeps changing the size of a large part.
// - `collisions`: it rebuilds no large part, and the program is fast with scattered keys in place
//   of its own, or merely looking them up is slow. `gap-fill` is the same where a positive integer
//   key costs as much as all those below it.
// - `array-read`: it keeps rehashing, and allocates little.
// - `shift`: it inserts or removes at the front or in the middle of a long list.
// - `next-scan`, `length-scan`: `next` or `#t` alone is slow.
//
// Where allocations cannot be seen, a rehashing cause is named after a model that is slow on the
// program.
#pragma once

#include "adversary/analysis/cause.hpp"
#include "adversary/real/hunt/stopwatch.hpp"
#include "adversary/real/measure/measure.hpp"

namespace luaadv::real {

/// What tells findings apart. Programs with the same signature are one finding.
struct Signature {
  Cause cause = Cause::Unknown;
  /// Where the cause alone would lump different things together: the type of the keys that
  /// collide, or the statement that is slow for no known reason.
  std::optional<KeyStyleSpec::Type> keys;
  std::optional<Verb> verb;

  friend auto operator<=>(const Signature&, const Signature&) = default;
};

/// The signature of a finding of the model's hunt.
Signature signatureOf(Cause cause, const Program& program);

struct Blame {
  Signature signature;
  std::string statement; ///< The one that takes the time.
  std::string evidence;  ///< A sentence or two.
};

/// A model on which a program is slow too.
struct ModelMatch {
  std::string model;
  Cause cause = Cause::Unknown;
  std::string explanation;
};

/// Runs the program on the model: under the build's `rules` if they are known, and otherwise under
/// any model on which it is slow for the same cause.
std::optional<ModelMatch> reproduce(const Candidate& candidate, const Signature& signature,
                                    const std::optional<Rules>& rules);

/// The program with scattered keys in place of those of this type that a hash may spread badly.
/// Nothing if it has none.
std::optional<Program> withOrdinaryKeys(Program program, KeyStyleSpec::Type type);

/// For a program that is fast with ordinary keys in place of those of this type.
Signature signatureOfKeys(const Program& program, KeyStyleSpec::Type type,
                          const Abilities& abilities);

/// `observation` is of the candidate's last loop on `build`. `guiltyKeys` is the type, if there is
/// one, for which `withOrdinaryKeys` is not slow.
Blame diagnose(const Candidate& candidate, const Observation& observation, const Build& build,
               std::optional<KeyStyleSpec::Type> guiltyKeys);

} // namespace luaadv::real
