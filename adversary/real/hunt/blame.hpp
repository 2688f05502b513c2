// Tells slow programs apart, and explains them, by what was observed of them.
#pragma once

#include "adversary/analysis/cause.hpp"
#include "adversary/real/hunt/stopwatch.hpp"
#include "adversary/real/measure/measure.hpp"

namespace luaadv::real {

/// Programs with one cause are one finding.
struct Signature {
  Cause cause = Cause::Unknown;
  /// Where the cause alone would lump different things together: the type of the keys that
  /// collide, or the statement that is slow for no known reason.
  std::optional<KeyStyleSpec::Type> keys;
  std::optional<Verb> verb;

  friend auto operator<=>(const Signature&, const Signature&) = default;
};

/// For what the model's hunt found.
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

/// Under the build's `rules` if they are known. Otherwise it is any model on which the program is
/// slow for that very cause.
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
