// Tells slow programs apart, and explains them, by what was observed of them.
#pragma once

#include "adversary/model/hunt/hunt.hpp"
#include "adversary/real/check/survey.hpp"
#include "adversary/real/hunt/stopwatch.hpp"

namespace luaadv {

inline constexpr std::string_view kShiftMechanism = "shift";
inline constexpr std::string_view kGapFillMechanism = "gap-fill";
inline constexpr std::string_view kUnknownMechanism = "unknown";
inline constexpr std::string_view kCrashMechanism = "crash";
/// Or it runs out of memory. Only where a baseline shows that the program is not itself to blame.
inline constexpr std::string_view kHangMechanism = "hang";

constexpr bool isFailure(std::string_view mechanism) {
  return mechanism == kCrashMechanism || mechanism == kHangMechanism;
}

/// Programs with one cause are one finding.
struct Signature {
  std::string_view mechanism;
  /// Where the mechanism alone would lump different things together: the type of the keys that
  /// collide, or the statement that is slow for no known reason.
  std::optional<KeyStyleSpec::Type> keys;
  std::optional<Verb> verb;

  friend auto operator<=>(const Signature&, const Signature&) = default;
};

/// What the model's hunt found, as a cause.
Signature causeOf(const Finding& finding);

struct Blame {
  Signature cause;
  std::string statement; ///< The one that takes the time.
  std::string evidence;  ///< A sentence or two.
};

/// A model on which a program is slow too.
struct ModelMatch {
  std::string model;
  std::string_view mechanism;
  std::string explanation;
};

/// Under the build's `rules` if they are known. Otherwise it is any model on which the program is
/// slow for that very cause.
std::optional<ModelMatch> reproduce(const Candidate& candidate, const Signature& cause,
                                    const std::optional<Rules>& rules);

/// The program with scattered keys in place of those of this type that a hash may spread badly.
/// Nothing if it has none.
std::optional<Program> withOrdinaryKeys(Program program, KeyStyleSpec::Type type);

/// For a program that is fast with ordinary keys in place of those of this type.
Signature causeInKeys(const Program& program, KeyStyleSpec::Type type, const Abilities& abilities);

/// `observation` is of the candidate's last loop on `build`. `guiltyKeys` is the type, if there is
/// one, for which `withOrdinaryKeys` is not slow.
Blame diagnose(const Candidate& candidate, const Observation& observation, const Build& build,
               std::optional<KeyStyleSpec::Type> guiltyKeys);

} // namespace luaadv
