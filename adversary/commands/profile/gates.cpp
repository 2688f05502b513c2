#include "adversary/commands/profile/gates.hpp"

#include "adversary/analysis/estimate_text.hpp"
#include "adversary/commands/profile/changes.hpp"
#include "adversary/commands/profile/headline.hpp"
#include "adversary/real/profile/placement.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::commands {
namespace {

constexpr const char* kUnwatched = "too much of the run could not be watched; run it without a "
                                   "debug hook of its own, or on a quieter machine";

/// A host's own time is no reason to withhold a verdict on its Lua.
double unwatchedLuaSeconds(const ProgramDiagnosis& diagnosis) {
  return diagnosis.unwatchedSeconds() - (diagnosis.run.end ? 0 : diagnosis.outsideSeconds);
}

/// What a gate has not seen in a part of the run may come in the rest.
Answer passIfWhole(const ProgramDiagnosis& diagnosis) {
  const auto& end = diagnosis.run.end;
  if (diagnosis.cutShort || (end && end->how == ProgramEnd::How::Stopped))
    return Answer::open(kOutOfTime);
  return end && end->failed() ? Answer::open("the program " + end->text()) : Answer::passed();
}

Answer runAnswer(const ProgramDiagnosis& diagnosis) {
  const auto& end = diagnosis.run.end;
  if (end && end->failed()) return Answer::failed("the program " + end->text());
  return end && diagnosis.verdict() == ProfileVerdict::Unwatched ? Answer::open(kUnwatched)
                                                                 : Answer::passed();
}

Answer slownessAnswer(const ProgramDiagnosis& diagnosis) {
  const ProfileVerdict verdict = diagnosis.verdict();
  if (verdict == ProfileVerdict::Slow) return Answer::failed("it is slow");
  if (Answer whole = passIfWhole(diagnosis); !whole.is(Outcome::Passed)) return whole;
  if (verdict == ProfileVerdict::TooShort) return Answer::passed();
  // Lines with so large a share would be slow.
  if (!diagnosis.run.recording->seesChains ||
      unwatchedLuaSeconds(diagnosis) >= profiling::kSlowShare * diagnosis.seconds)
    return Answer::open(kUnwatched);
  if (diagnosis.estimate && !diagnosis.estimate->growth.isLinear())
    return Answer::open("its growth is " + estimateText(*diagnosis.estimate) +
                        "; start it at another size");
  return Answer::passed();
}

} // namespace

Answer pauseAnswer(const ProgramDiagnosis& diagnosis, double limit) {
  if (!diagnosis.pauses.empty() && diagnosis.pauses[0].seconds > limit)
    return Answer::failed("A pause of " + pauseText(diagnosis.pauses[0]) +
                          " is over --max-pause, " + duration(limit) + ".");
  if (Answer whole = passIfWhole(diagnosis); !whole.is(Outcome::Passed)) return whole;
  // Of the time that no line accounts for, only the sum is known.
  const double unwatched = std::max(inSeconds(diagnosis.run.recording->longestUnwatched),
                                    diagnosis.run.end ? diagnosis.outsideSeconds : 0);
  if (unwatched <= limit) return Answer::passed();
  return Answer::open("a longer pause may lie in " + duration(unwatched) +
                      " that could not be watched; run it without a debug hook of its own, or on "
                      "a quieter machine");
}

std::optional<std::string> objectionToSaving(const ProgramDiagnosis& diagnosis,
                                             const ProfileTerms& terms) {
  if (const Answer whole = passIfWhole(diagnosis); !whole.is(Outcome::Passed))
    return whole.why == kOutOfTime ? "the run was cut short" : whole.why;
  if (verdictOn(diagnosis, terms).outcome() != Outcome::Passed) return "this run did not pass";
  if (terms.savesOverBaseline && hasRegressed(*terms.baseline, diagnosis))
    return "this run is worse than the one in it";
  return std::nullopt;
}

Verdict verdictOn(const ProgramDiagnosis& diagnosis, const ProfileTerms& terms) {
  Verdict verdict;
  verdict.answer({"the program"}, runAnswer(diagnosis));
  if (terms.failsIfSlow) verdict.answer({"--fail-on slow"}, slownessAnswer(diagnosis));
  if (terms.longestPause)
    verdict.answer({"--max-pause"}, pauseAnswer(diagnosis, *terms.longestPause));
  return verdict;
}

} // namespace luaadv::commands
