#include "adversary/real/verify/counterexample.hpp"

#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "properties/machine/simplify.hpp"

#include <algorithm>
#include <mutex>
#include <unordered_set>

namespace luaadv {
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

struct Counted {
  FailureRate rate;
  Ending failure; ///< One of them.
};

enum class Counting : std::uint8_t { All, UntilItPasses };

Counted countFailures(const Interpreter& lua, const std::string& script, std::uint64_t work,
                      std::uint64_t runs, Counting counting, const Budget& budget) {
  const Budget limited = budget.lasting(verifying::kCountingSeconds);
  Counted counted;
  std::mutex guard;
  std::atomic<bool> enough = false;
  parallelFor(runs, budget.jobs, [&](std::size_t run) {
    if (enough || (run > 0 && limited.expired())) return;
    Ending ending = runMarked(lua, script, patienceFor(lua, work));
    if (ending.how == Ending::How::Interrupted) return;
    const std::scoped_lock lock(guard);
    ++counted.rate.runs;
    if (!ending.failed()) {
      enough = counting == Counting::UntilItPasses;
      return;
    }
    if (counted.rate.failures++ == 0 || ending.how < counted.failure.how)
      counted.failure = std::move(ending);
  });
  return counted;
}

/// It must be the steps that fail, so the same text has to pass when it is only compiled.
void requireSoundHarness(const Interpreter& lua, const std::string& script, const Ending& failure) {
  const bool mayBeTheCompiler = failure.how != Ending::How::Raised; // Which uses tables too.
  const std::string idle = mayBeTheCompiler ? "" : "local function unused()\n" + script + "end\n";
  const Ending ending = runMarked(lua, idle, hangSecondsFor(lua, 0));
  if (ending.how == failure.how && ending.cause == failure.cause)
    throw ChildFailure(ChildResult::End::Failed, ending.cause);
}

class Reducer {
public:
  Reducer(const Interpreter& lua, const Offer& offer, const Budget& budget)
      : lua_(lua), offer_(offer), budget_(budget) {}

  std::optional<Counterexample> reduce(const Steps& steps) {
    if (!reproduce(steps)) return std::nullopt;
    std::vector<Steps> path = shrink(steps, 1);
    std::optional<Counterexample> found = finish(path.back());
    if (!found || found->rate.always() || hangs_) return found;

    // Something varies that rounds do not reach. Go back to where it did not matter yet.
    const auto unreliable = std::ranges::partition_point(
        path, [&](const Steps& earlier) { return alwaysFails(scriptFor(earlier)); });
    if (unreliable == path.begin()) return found;
    const auto careful = finish(shrink(*std::prev(unreliable), verifying::kCarefulRuns).back());
    return careful && careful->rate.share() > found->rate.share() ? careful : found;
  }

private:
  TrialScript scriptFor(const Steps& steps) const {
    if (leastRounds_ == 1)
      if (TrialScript once = scriptOf(offer_, steps, Variation::None); !once.varies) return once;
    return scriptOf(offer_, steps, variation_);
  }

  std::uint64_t roundsOf(const TrialScript& script, std::uint64_t most, std::uint64_t work) const {
    if (script.variation == Variation::None) return 1;
    return std::max(leastRounds_, std::min(most, work / std::max<std::uint64_t>(script.work, 1)));
  }
  std::uint64_t shrinkingRounds(const TrialScript& script) const {
    return roundsOf(script, verifying::kRoundsWhileShrinking, verifying::kWorkWhileShrinking);
  }

  /// Each hang costs its whole time-out, so none is taken once there is another failure.
  bool fails(const TrialScript& script) {
    const std::uint64_t rounds = shrinkingRounds(script);
    const Ending ending =
        runMarked(lua_, script.text(rounds), patienceFor(lua_, rounds * script.work));
    if (!ending.failed() || (ending.how == Ending::How::TimedOut && !hangs_)) return false;
    hangs_ = ending.how == Ending::How::TimedOut;
    return true;
  }

  bool alwaysFails(const TrialScript& script) const {
    const std::uint64_t rounds = shrinkingRounds(script);
    return countFailures(lua_, script.text(rounds), rounds * script.work, verifying::kCarefulRuns,
                         Counting::UntilItPasses, budget_)
        .rate.always();
  }

  /// Finds the fewest rounds, and the most variation, with which the steps fail by themselves.
  bool reproduce(const Steps& steps) {
    for (const std::uint64_t rounds : verifying::kRoundsToReproduce)
      for (const Variation variation : {Variation::Names, Variation::Strings}) {
        leastRounds_ = rounds;
        variation_ = variation;
        const TrialScript script = scriptFor(steps);
        if (rounds > 1 && rounds * script.work > verifying::kMostWorkToReproduce) return false;
        for (int left = verifying::kTriesToReproduce; left > 0 && !budget_.interrupted(); --left)
          if (fails(script)) return true;
      }
    return false;
  }

  /// Every trial on the way, the smallest last.
  std::vector<Steps> shrink(const Steps& steps, std::uint64_t runs) {
    const auto sizeOf = [](const TrialScript& script, const Steps& all) {
      const std::string text = script.text(1);
      return std::tuple(std::ranges::count(text, '\n'), text.size(), script.work, all.size());
    };
    std::vector<Steps> path = {steps};
    TrialScript smallest = scriptFor(steps);
    std::unordered_set<std::string> passing;
    const auto adopt = [&](const Steps& candidate) {
      TrialScript script = scriptFor(candidate);
      if (sizeOf(script, candidate) >= sizeOf(smallest, path.back())) return false;
      if (const std::string text = script.text(1); text != smallest.text(1)) {
        if (passing.contains(text) || !fails(script) || (runs > 1 && !alwaysFails(script))) {
          passing.insert(text);
          return false;
        }
      }
      smallest = std::move(script);
      path.push_back(candidate);
      return true;
    };
    const Budget limited =
        budget_.lasting(verifying::kShrinkingSeconds + 100 * lua_.startSeconds());
    simplifySteps(steps, adopt, [&] { return limited.expired(); });
    return path;
  }

  /// Tries the forms of the file, the shortest first, until one always fails.
  std::optional<Counterexample> finish(const Steps& steps) const {
    std::vector<TrialScript> forms = {scriptOf(offer_, steps, variation_)};
    if (!forms[0].varies) forms.insert(forms.begin(), scriptOf(offer_, steps, Variation::None));
    std::optional<Counterexample> best;
    for (const TrialScript& form : forms) {
      const std::uint64_t rounds =
          roundsOf(form, verifying::kRoundsOfAFile,
                   hangs_ ? verifying::kWorkOfAFileThatHangs : verifying::kWorkOfAFile);
      const std::string script = form.text(rounds);
      const auto [rate, failure] = countFailures(lua_, script, rounds * form.work,
                                                 verifying::kRunsOfAFile, Counting::All, budget_);
      if (rate.failures == 0 || (best && best->rate.share() >= rate.share())) continue;
      if (failure.how == Ending::How::TimedOut && !outlastsAllDoubt(form, rounds)) continue;
      requireSoundHarness(lua_, script, failure);
      best = {script, faultOf(failure, script), rate, form.used};
      if (rate.always()) break;
    }
    return best;
  }

  /// Many rounds on a slow build take long too, so the wait grows with them.
  bool outlastsAllDoubt(const TrialScript& script, std::uint64_t rounds) const {
    const double seconds =
        std::max(verifying::kLeastHangSeconds,
                 verifying::kHangFactor * patienceFor(lua_, rounds * script.work));
    return runMarked(lua_, script.text(rounds), seconds).failed();
  }

  const Interpreter& lua_;
  const Offer& offer_;
  const Budget& budget_;
  std::uint64_t leastRounds_ = 1;
  Variation variation_ = Variation::Names;
  bool hangs_ = true; ///< No other failure has been seen.
};

} // namespace

std::optional<Counterexample> counterexampleFrom(const Interpreter& lua, const Offer& offer,
                                                 const Steps& steps, const Budget& budget) {
  return Reducer(lua, offer, budget).reduce(steps);
}

Counterexample unshrunkCounterexample(const Interpreter& lua, const std::string& script,
                                      std::uint64_t work, const Ending& failure,
                                      const Budget& budget) {
  requireSoundHarness(lua, script, failure);
  return {script, faultOf(failure, script),
          countFailures(lua, script, work, verifying::kRunsOfAFile, Counting::All, budget).rate};
}

} // namespace luaadv
