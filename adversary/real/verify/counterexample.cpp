// A failure may depend on addresses, string hashes or the collector's timing, so one failing run
// proves little. There are three phases. First the steps have to fail alone, repeated for as many
// rounds as that takes. Then they are shrunk by delta debugging, in which a candidate counts only
// if it fails several times running. Last, the file is run in many fresh processes to get its
// failure rate. If it sometimes passes, shrinking starts again with more care, from the last
// version that always failed. A hang is accepted only while no other failure has been seen, and
// only after a wait far longer than the script's work explains.

#include "adversary/real/verify/counterexample.hpp"

#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/pipeline.hpp"
#include "properties/trials/simplify.hpp"

#include <algorithm>
#include <unordered_set>

namespace luaadv::real {
namespace {

/// The interpreter's message, with the statement in place of its line number.
std::string faultOf(const Ending& ending, const std::string& script) {
  if (ending.how == Ending::How::TimedOut) return "it hangs";
  constexpr std::string_view kPlace = "script:";
  const std::string& cause = ending.cause;
  const std::size_t place = cause.find(kPlace);
  const std::size_t colon = cause.find(": ", place);
  if (colon == cause.npos) return cause;
  std::string message = cause.substr(colon + 2);
  const std::size_t number = std::strtoul(cause.c_str() + place + kPlace.size(), nullptr, 10);
  const std::vector<std::string> lines = splitText(script, '\n');
  if (number < 1 || number > lines.size()) return message;
  const std::string& line = lines[number - 1];
  const std::string statement = line.substr(std::min(line.find_first_not_of(' '), line.size()));
  return (message.starts_with("assertion failed") ? "a wrong answer" : message) +
         " in: " + statement;
}

/// Leaves time for the phases after it.
Budget phaseOf(const Budget& budget, double mostSeconds) {
  return budget.lasting(std::min(mostSeconds, budget.secondsLeft() / 2));
}

struct Counted {
  FailureRate rate;
  Ending failure; ///< One of them.
};

/// A run that fails has mostly done so in its first rounds.
double chargeFor(const Interpreter& lua, const Ending& ending, std::uint64_t work,
                 std::uint64_t rounds) {
  const bool hung = ending.how == Ending::How::TimedOut;
  return (hung ? verifying::kPatienceSeconds : 0) +
         typicalSeconds(lua, ending.failed() && !hung ? work : rounds * work);
}

enum class Counting : std::uint8_t { All, UntilItPasses };

Counted countFailures(const Interpreter& lua, const std::string& script, std::uint64_t work,
                      std::uint64_t rounds, double patience, Counting counting,
                      const Budget& budget) {
  const Budget limited = phaseOf(budget, verifying::kCountingSeconds);
  Counted counted;
  bool enough = false;
  const auto runs = counting == Counting::All ? verifying::kRunsOfAFile : verifying::kCarefulRuns;
  std::uint64_t begun = 0;
  const auto learn = [&](const Ending& ending) {
    if (ending.how == Ending::How::Interrupted) return;
    budget.charge(chargeFor(lua, ending, work, rounds));
    ++counted.rate.runs;
    if (ending.failed() && (counted.rate.failures++ == 0 || ending.how < counted.failure.how))
      counted.failure = ending;
    enough = !counted.rate.always() && (counting == Counting::UntilItPasses ||
                                        counted.rate.failures >= verifying::kFailuresForARate);
  };
  runPipeline(budget, verifying::kLeastRunsOfAFile, [&]() -> Task {
    if (enough || begun == runs || (begun >= verifying::kLeastRunsOfAFile && limited.expired()))
      return {};
    return [&, run = begun++](std::size_t) -> Lesson {
      return [&, ending = runAsAFile(lua, script, patience, run)] { learn(ending); };
    };
  });
  return counted;
}

/// It must be the steps that fail, so the same text has to pass when it is only compiled.
void requireSoundHarness(const Interpreter& lua, const std::string& script, const Ending& failure) {
  if (failure.how == Ending::How::Crashed) return;                    // No script excuses that.
  const bool mayBeTheCompiler = failure.how == Ending::How::TimedOut; // Which uses tables too.
  const std::string idle = mayBeTheCompiler ? "" : "local function unused()\n" + script + "end\n";
  for (int left = verifying::kTries; left > 0; --left)
    if (const Ending ending = runMarked(lua, idle, hangSecondsFor(lua, 0));
        ending.how != failure.how || ending.cause != failure.cause)
      return;
  throw ChildFailure(ChildResult::End::Failed, failure.cause);
}

class Reducer {
public:
  Reducer(const Interpreter& lua, const Offer& offer, Approach approach, const Budget& budget)
      : lua_(lua), offer_(offer), heap_(approach.heap), other_(approach.other), budget_(budget),
        hangs_(approach.seenToHang) {}

  std::optional<Counterexample> reduce(const Steps& steps, Persistence persistence) {
    if (!reproduce(steps, persistence)) return std::nullopt;
    if (otherFails(scriptFor(steps))) other_ = nullptr;
    std::vector<Steps> path = shrink(steps, Care::Usual);
    std::optional<Counterexample> found = finish(path.back());
    if (!found || found->rate.always() || hangs_ || budget_.expired()) return found;

    // Something varies that rounds do not reach. Go back to where it did not matter yet.
    const auto unreliable = std::ranges::partition_point(
        path, [&](const Steps& earlier) { return alwaysFails(scriptFor(earlier)); });
    if (unreliable == path.begin()) return found;
    const auto careful = finish(shrink(*std::prev(unreliable), Care::Great).back());
    return careful && careful->beats(*found) ? careful : found;
  }

private:
  enum class Care : std::uint8_t { Usual, Great };

  TrialScript written(Steps steps, Variation variation) const {
    if (heap_ == Heap::Littered) steps.insert(steps.begin(), step::Litter{});
    return scriptOf(offer_, steps, variation);
  }

  TrialScript scriptFor(const Steps& steps) const {
    if (leastRounds_ == 1)
      if (TrialScript once = written(steps, Variation::None); !once.varies) return once;
    return written(steps, variation_);
  }

  std::uint64_t roundsOf(const TrialScript& script, std::uint64_t most, std::uint64_t work) const {
    if (script.variation == Variation::None) return 1;
    return std::max(leastRounds_, std::min(most, script.roundsWithin(work)));
  }
  std::uint64_t shrinkingRounds(const TrialScript& script) const {
    return roundsOf(script, verifying::kRoundsWhileShrinking, verifying::kWorkWhileShrinking);
  }

  double patience(const TrialScript& script, std::uint64_t rounds) const {
    const std::uint64_t work = rounds * script.work;
    // On a busy machine a time-out must not decide what is shrunk.
    if (budget_.isCounted() && !hangs_) return hangSecondsFor(lua_, work);
    return std::min(patienceFor(lua_, work),
                    verifying::kPatienceSeconds + static_cast<double>(work) * secondsPerWork_);
  }

  /// Each hang costs its whole time-out, so none is taken once there is another failure.
  bool fails(const TrialScript& script, int runs) {
    const std::uint64_t rounds = shrinkingRounds(script);
    runs = std::min(runs, static_cast<int>(script.roundsWithin(verifying::kWorkOfRepeatedRuns)));
    const std::string text = script.text(rounds);
    const double seconds = patience(script, rounds);
    // A hang is tried only once, so there it must not be the marks that hang.
    Ending ending = hangs_ ? runAsAFile(lua_, text, seconds, 0) : Ending();
    if (!hangs_ || ending.how == Ending::How::Raised) ending = runMarked(lua_, text, seconds);
    passingSeconds_ = ending.how == Ending::How::Passed ? ending.cpuSeconds : 0;
    budget_.charge(chargeFor(lua_, ending, script.work, rounds));
    if (budget_.isCounted()) passingSeconds_ = 0;
    for (int run = 1; run < runs && ending.failed() && ending.how != Ending::How::TimedOut; ++run) {
      ending = runAsAFile(lua_, text, seconds, ++runs_);
      budget_.charge(chargeFor(lua_, ending, script.work, rounds));
    }
    if (!ending.failed() || (ending.how == Ending::How::TimedOut && !hangs_)) return false;
    hangs_ = ending.how == Ending::How::TimedOut;
    return true;
  }

  bool otherFails(const TrialScript& script) const {
    if (other_ == nullptr) return false;
    const std::uint64_t rounds = shrinkingRounds(script);
    return runMarked(*other_, script.text(rounds), hangSecondsFor(*other_, rounds * script.work))
        .failed();
  }

  bool alwaysFails(const TrialScript& script) const {
    const std::uint64_t rounds = shrinkingRounds(script);
    return countFailures(lua_, script.text(rounds), script.work, rounds, patience(script, rounds),
                         Counting::UntilItPasses, budget_)
        .rate.always();
  }

  /// Finds the fewest rounds, and the most variation, with which the steps fail by themselves.
  bool reproduce(const Steps& steps, Persistence persistence) {
    for (const auto [rounds, work] : persistence == Persistence::Brief
                                         ? verifying::kBriefReproduction
                                         : verifying::kLongReproduction)
      for (const Variation variation : {Variation::Names, Variation::Strings}) {
        leastRounds_ = rounds;
        variation_ = variation;
        const TrialScript script = scriptFor(steps);
        if (rounds > 1)
          leastRounds_ = std::clamp<std::uint64_t>(work / (script.work + 1), 2, rounds);
        for (int left = verifying::kTries; left > 0; --left) {
          if (budget_.expired()) return false;
          if (fails(script, persistence == Persistence::Brief ? verifying::kRunsToStart : 2))
            return true;
          learnSpeed(shrinkingRounds(script) * script.work);
          if (passingSeconds_ > verifying::kPatienceSeconds) break; // More rounds do as well.
        }
      }
    return false;
  }

  /// A long run that passed tells better than any estimate when another should have ended.
  void learnSpeed(std::uint64_t work) {
    if (passingSeconds_ > verifying::kPatienceSeconds)
      secondsPerWork_ = verifying::kSlowerRunFactor * passingSeconds_ / static_cast<double>(work);
  }

  /// Every trial on the way, the smallest last.
  std::vector<Steps> shrink(const Steps& steps, Care care) {
    const auto sizeOf = [](const TrialScript& script, const std::string& text, const Steps& all) {
      // The traits come first, since they tell one fault from another.
      return std::tuple(script.traits.size(), std::ranges::count(text, '\n'), text.size(),
                        script.work, all.size());
    };
    std::vector<Steps> path = {steps};
    const TrialScript whole = scriptFor(steps);
    std::string smallestText = whole.text(1);
    auto smallestSize = sizeOf(whole, smallestText, steps);
    std::unordered_set<std::string> passing;
    const auto adopt = [&](const Steps& candidate) {
      const TrialScript script = scriptFor(candidate);
      std::string text = script.text(1);
      const auto size = sizeOf(script, text, candidate);
      if (size >= smallestSize) return false;
      if (text != smallestText &&
          (passing.contains(text) || !fails(script, verifying::kRunsToShrink) ||
           otherFails(script) || (care == Care::Great && !alwaysFails(script)))) {
        passing.insert(text);
        return false;
      }
      smallestText = std::move(text);
      smallestSize = size;
      path.push_back(candidate);
      return true;
    };
    const Budget limited = phaseOf(budget_, budget_.seconds);
    simplifySteps(steps, adopt, [&] { return limited.expired(); });
    return path;
  }

  std::uint64_t roundsOfAFile(const TrialScript& script) const {
    return std::max(
        roundsOf(script, verifying::kRoundsOfAFile, verifying::kWorkOfAFile),
        roundsOf(script, verifying::kMarginOfRounds * leastRounds_, verifying::kMostWorkOfAFile));
  }

  /// Tries the forms of the file, the shortest first, until one always fails.
  std::optional<Counterexample> finish(const Steps& steps) const {
    std::vector<TrialScript> forms = {written(steps, variation_)};
    if (!forms[0].varies) forms.insert(forms.begin(), written(steps, Variation::None));
    std::optional<Counterexample> best;
    for (const TrialScript& form : forms) {
      // Each run of a hang waits for all its rounds. What hangs in the first few, hangs in all.
      const std::uint64_t rounds = hangs_ ? shrinkingRounds(form) : roundsOfAFile(form);
      const std::string script = form.text(rounds);
      Counted counted = countFailures(lua_, script, form.work, rounds, patience(form, rounds),
                                      Counting::All, budget_);
      const auto& [rate, failure] = counted;
      const auto isBetter = [&] { return counted.rate.share() > (best ? best->rate.share() : 0); };
      if (isBetter() && failure.how == Ending::How::TimedOut) {
        const Ending ending = waitedOut(form, rounds);
        if (!ending.failed()) continue;
        if (ending.how != Ending::How::TimedOut) // It is only slow to fail, as with a sanitizer.
          counted = countFailures(lua_, script, form.work, rounds, secondsOfAHang(form, rounds),
                                  Counting::All, budget_);
      }
      if (!isBetter()) continue;
      requireSoundHarness(lua_, script, failure);
      best = {form.text(roundsOfAFile(form)),
              faultOf(failure, script),
              rate,
              failure.how,
              form.used,
              scriptOf(offer_, steps, Variation::None).traits};
      if (rate.always()) break;
    }
    return best;
  }

  double secondsOfAHang(const TrialScript& script, std::uint64_t rounds) const {
    return std::max(verifying::kLeastHangSeconds,
                    verifying::kHangFactor * patience(script, rounds));
  }

  /// How it ends, given so long that a time-out is a hang. Many rounds on a slow build take long
  /// too, so the wait grows with them. Those that it never came to need none.
  Ending waitedOut(const TrialScript& script, std::uint64_t rounds) const {
    const auto waitFor = [&](std::uint64_t begun) { return secondsOfAHang(script, begun); };
    const std::string counting = script.text(rounds, progressStatement("round"));
    for (double seconds = waitFor(1); 2 * seconds < waitFor(rounds); seconds *= 2) {
      Ending ending = runMarked(lua_, counting, seconds);
      // An interpreter that cannot flush its output tells of no round.
      if (ending.how != Ending::How::TimedOut || ending.reports.empty()) break;
      if (waitFor(ending.reports.size()) <= seconds) return ending;
    }
    return runMarked(lua_, script.text(rounds), waitFor(rounds));
  }

  const Interpreter& lua_;
  const Offer& offer_;
  Heap heap_;
  const Interpreter* other_;
  const Budget& budget_;
  std::uint64_t leastRounds_ = 1;
  Variation variation_ = Variation::Names;
  std::uint64_t runs_ = 0;
  double passingSeconds_ = 0; ///< Of the latest run, if it passed.
  double secondsPerWork_ = std::numeric_limits<double>::infinity();
  bool hangs_; ///< No other failure has been seen.
};

auto meritOf(const Counterexample& found) {
  return std::tuple(found.rate.share(), found.isSure(), -std::ranges::count(found.script, '\n'));
}

} // namespace

bool Counterexample::isSure() const {
  const std::uint64_t enough = used.has(Feature::Sizes)       ? verifying::kLeastRunsOfAFile
                               : how == Ending::How::TimedOut ? verifying::kCarefulRunsOfAHang
                                                              : verifying::kCarefulRuns;
  return rate.always() && rate.runs >= enough;
}

bool Counterexample::isShort() const {
  return std::ranges::count(script, '\n') <= verifying::kLinesOfAShortFile;
}

bool Counterexample::beats(const Counterexample& other) const {
  return meritOf(*this) > meritOf(other);
}

std::optional<Counterexample> counterexampleFrom(const Interpreter& lua, const Offer& offer,
                                                 const Steps& steps, Approach approach,
                                                 const Budget& budget) {
  return Reducer(lua, offer, approach, budget).reduce(steps, approach.persistence);
}

Counterexample unshrunkCounterexample(const Interpreter& lua, const std::string& script,
                                      std::uint64_t work, const Ending& failure,
                                      const Budget& budget) {
  requireSoundHarness(lua, script, failure);
  return {script, faultOf(failure, script),
          countFailures(lua, script, work, 1, patienceFor(lua, work), Counting::All, budget).rate,
          failure.how};
}

} // namespace luaadv::real
