// Batches of trials run on every core until one does not pass. That is a fault only once a trial of
// it fails alone. Otherwise it may be the machine's doing, which gives no verdict and never a pass.
// The search goes on after a first file for as long as a shorter or surer one is likely.

#include "adversary/real/verify/verify.hpp"

#include "adversary/real/verify/slow_size.hpp"
#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/pipeline.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

struct BatchRun {
  std::uint64_t first = 0;
  TrialGroup batch;
  Ending ending;
};

/// Where a search stood when a trial first failed.
struct Bookmark {
  std::uint64_t trial = 0;
  double secondsLeft = 0;
};

/// Looks for one fault, and adds what it reaches to `result`.
class Verifier {
public:
  Verifier(const Interpreter& lua, const TrialPlan& plan, Budget budget, std::uint64_t first,
           Verification& result)
      : lua_(lua), plan_(plan), budget_(std::move(budget)), result_(result), next_(first) {}

  Bookmark run() && {
    std::optional<Bookmark> bookmark;
    while (!settled()) {
      const std::vector<BatchRun> failures = search();
      if (failures.empty()) break;
      if (setsSizesAside(failures)) continue;
      if (!bookmark)
        bookmark = {std::ranges::min(failures, {}, &BatchRun::first).first, budget_.secondsLeft()};
      for (const BatchRun& failure : failures)
        if (!settled() && (suspects_ == 0 || !budget_.expired())) examine(failure);
    }
    if (!result_.counterexample && unexplained_ && !budget_.interrupted()) explain(*unexplained_);
    if (!result_.counterexample && postponed_ && troubles_ == 0) runAgain(*postponed_);
    if (!result_.counterexample && budget_.interrupted() && bookmark)
      noteTrouble("it was interrupted while it looked into a failure");
    if (const auto& questions = result_.offer.unanswered; questions && !result_.counterexample)
      reportAsItIs(questions->text, 0, questions->ending);
    if (!result_.counterexample && troubles_ > 0)
      throw ChildFailure(ChildResult::End::Failed, trouble_);
    return bookmark.value_or(Bookmark());
  }

private:
  bool settled() const {
    const auto& found = result_.counterexample;
    return budget_.interrupted() || troubles_ >= verifying::kTries ||
           suspects_ >= verifying::kMostSuspects ||
           (found && found->isSure() && (found->isShort() || suspects_ >= verifying::kTries));
  }

  bool goesOn() const {
    if (next_ >= plan_.most || settled()) return false;
    if (!budget_.expired()) return true;
    const Dialect& dialect = result_.offer.dialect;
    return plan_.reachEverything && suspects_ == 0 &&
           next_ < (dialect.avoided.empty() ? verifying::kMostTrialsToReach
                                            : trialsOfOnePass(dialect)) &&
           !result_.unreached().all().empty();
  }

  double startSeconds() const {
    return budget_.isCounted() ? typicalSeconds(lua_, 0) : lua_.startSeconds();
  }

  std::uint64_t batchSize() const {
    if (startSeconds() > verifying::kSlowStartSeconds) return verifying::kMostTrialsPerProcess;
    // A trial that has a process to itself cannot fail through what another has left.
    return suspects_ > 0 ? 1 : verifying::kTrialsPerProcess;
  }

  std::vector<Trial> draw(std::uint64_t first, std::uint64_t end) const {
    std::vector<Trial> trials;
    for (std::uint64_t number = first; number < end; ++number)
      trials.push_back(numberedTrial(result_.offer.dialect, budget_.seed, number, plan_.guide));
    return trials;
  }

  BatchRun runBatch(std::uint64_t first, std::vector<Trial> trials) const {
    TrialGroup batch(result_.offer, std::move(trials), first, plan_.guide);
    const double seconds =
        (sawMoreThanAHang_ && !budget_.isCounted() ? patienceFor : hangSecondsFor)(lua_,
                                                                                   batch.work());
    Ending ending = runMarked(reseeded(lua_, first), batch.script(), slowness_ * seconds);
    if (ending.failed() && result_.skipsSharedFailures && plan_.failsElsewhere(batch, first))
      ending.how = Ending::How::Interrupted;
    return {first, std::move(batch), std::move(ending)};
  }

  bool isAFailure(const Ending& ending) const {
    return ending.how != Ending::How::Passed && ending.how != Ending::How::Interrupted &&
           !isNeedlessHang(ending);
  }

  void learn(BatchRun run, std::vector<BatchRun>& failures) {
    budget_.charge(typicalSeconds(lua_, run.batch.work()));
    if (run.ending.how == Ending::How::Passed) {
      if (plan_.guide != nullptr) plan_.guide->hear(run.batch.trials(), run.ending);
      result_.coverage.add(run.batch.coverage(run.ending));
    } else if (isAFailure(run.ending)) {
      failures.push_back(std::move(run));
    }
  }

  /// Runs batches on every core, until one does not pass or the budget ends. Once a failure has
  /// given no good file, it gathers more for a while and keeps the shortest, which shrink best.
  std::vector<BatchRun> search() {
    std::vector<BatchRun> failures;
    const Budget gathering = budget_.lasting(suspects_ > 0 ? verifying::kGatheringSeconds : 0);
    // The batches after the first that fails have begun by luck, so they are done again later.
    const bool stopsAtOnce = budget_.isCounted() && suspects_ == 0;
    std::atomic<std::uint64_t> firstFailed = UINT64_MAX;
    runPipeline(budget_, verifying::kBatchesInFlight, [&]() -> Task {
      if ((!failures.empty() && gathering.expired()) || !goesOn()) return {};
      const std::uint64_t first = next_;
      const std::uint64_t end = next_ += std::min(batchSize(), plan_.most - first);
      budget_.progress(grouped(result_.coverage.trials) + " trials passed");
      // A guide has to be asked in order. Without one, drawing is left to the other cores.
      auto drawn = plan_.guide != nullptr ? draw(first, end) : std::vector<Trial>();
      return [&, first, end, trials = std::move(drawn)](std::size_t) -> Lesson {
        if (first > firstFailed) return [] {};
        const auto run =
            std::make_shared<BatchRun>(runBatch(first, trials.empty() ? draw(first, end) : trials));
        if (stopsAtOnce && isAFailure(run->ending) && first < firstFailed) firstFailed = first;
        return [&, run] {
          if (!stopsAtOnce || failures.empty()) learn(std::move(*run), failures);
        };
      };
    });
    if (stopsAtOnce && !failures.empty())
      next_ = failures[0].first + failures[0].batch.trials().size();
    std::ranges::sort(failures, {}, [&](const BatchRun& failure) {
      return std::tuple(failure.ending.how == Ending::How::TimedOut,
                        suspects_ > 0 ? failure.batch.script().size() : 0, failure.first);
    });
    if (std::ssize(failures) > verifying::kTries)
      failures.erase(failures.begin() + verifying::kTries, failures.end());
    return failures;
  }

  /// If the first failure is only a size that takes too long, all those batches run again without
  /// it.
  bool setsSizesAside(const std::vector<BatchRun>& failures) {
    const auto& [first, batch, ending] = failures.front();
    if (ending.how != Ending::How::TimedOut || suspects_ > 0) return false;
    const Steps& running = *batch.suspects(ending).front();
    const auto isLarge = [](const Step& step) { return featuresOf(step).has(Feature::Sizes); };
    if (running.empty() || !std::ranges::all_of(running, isLarge)) return false;
    const double seconds = slowness_ * hangSecondsFor(lua_, batch.work());
    if (!isOnlySlow(lua_, result_.offer, running, seconds)) return false;
    const auto bits = std::bit_width(static_cast<unsigned>(countOf(running[0]))) - 1;
    result_.offer.leaveOutFrom(static_cast<int>(bits), "this build takes too long over them");
    next_ = std::ranges::min(failures, {}, &BatchRun::first).first;
    return true;
  }

  /// A hang is slow to shrink and to confirm, so any other failure is preferred.
  bool isNeedlessHang(const Ending& ending) const {
    return sawMoreThanAHang_ && ending.how == Ending::How::TimedOut;
  }

  void noteTrouble(const std::string& cause) {
    if (troubles_++ == 0) trouble_ = cause;
  }

  void examine(const BatchRun& failure) {
    if (!failure.ending.failed()) return noteTrouble(failure.ending.cause);
    if (isNeedlessHang(failure.ending)) return;
    sawMoreThanAHang_ = failure.ending.how != Ending::How::TimedOut;
    budget_.progress("shrinking a failure");
    bool shown = showByItself(failure, Persistence::Brief);
    if (!shown && failure.ending.how == Ending::How::TimedOut) {
      if (suspects_ > 0) return;
      shown = showByItself(failure, Persistence::Long);
      if (!shown && postponed_) return runAgain(failure);
      if (!shown) {
        postponed_ = failure;
        return;
      }
    }
    if (suspects_++ == 0)
      budget_.seconds =
          std::min(budget_.seconds, budget_.elapsed() + verifying::kSecondsForABetterFile);
    if (!shown && (!unexplained_ || failure.batch.work() < unexplained_->batch.work()))
      unexplained_ = failure;
  }

  void explain(const BatchRun& failure) {
    if (!showByItself(failure, Persistence::Long))
      reportAsItIs(failure.batch.script(), failure.batch.work(), failure.ending);
  }

  /// A wrong answer or a crash is a fault even if it never comes again.
  void reportAsItIs(const std::string& script, std::uint64_t work, const Ending& ending) {
    const bool isFault = ending.how == Ending::How::Crashed
                             ? !speaksOfMemory(ending.cause)
                             : ending.cause.find("script:") != std::string::npos;
    if (!isFault) return noteTrouble(ending.cause);
    result_.counterexample = unshrunkCounterexample(
        lua_, script, work, ending, budget_.lasting(verifying::kCountingSeconds / 2));
  }

  double secondsToReduce() const {
    const double usual =
        std::max(verifying::kReducingSeconds, verifying::kStartsToReduce * startSeconds());
    const double overdue = budget_.elapsed() - budget_.seconds;
    return std::clamp(usual - overdue, usual * verifying::kLeastShareToReduce, usual);
  }

  bool showByItself(const BatchRun& failure, Persistence persistence) {
    const Budget limited = budget_.lasting(secondsToReduce());
    const Budget brief = limited.part(verifying::kShareForEarlierTrials);
    const bool littered = persistence == Persistence::Brief && suspects_ % 2 == 1;
    const Approach approach{persistence, littered ? Heap::Littered : Heap::AsItComes,
                            failure.ending.how == Ending::How::TimedOut};
    for (const Steps* steps : failure.batch.suspects(failure.ending)) {
      if (auto found = counterexampleFrom(lua_, result_.offer, *steps, approach, limited)) {
        auto& best = result_.counterexample;
        if (!best || found->beats(*best)) best = std::move(found);
        return true;
      }
      if (limited.expired() || (persistence == Persistence::Brief && brief.expired())) break;
    }
    return false;
  }

  /// A batch timed out and none of its trials hangs: is the build only slow?
  void runAgain(const BatchRun& failure) {
    const double allowed = slowness_ * hangSecondsFor(lua_, failure.batch.work());
    const Ending ending =
        runMarked(lua_, failure.batch.script(), std::max(lua_.limits().seconds, allowed));
    if (ending.how == Ending::How::Interrupted) return;
    if (ending.how != Ending::How::Passed || 2 * ending.cpuSeconds < allowed / slowness_)
      return noteTrouble("a script timed out, but none of its trials hangs by itself");
    result_.coverage.add(failure.batch.coverage(ending));
    slowness_ *= verifying::kHangFactor;
  }

  const Interpreter& lua_;
  const TrialPlan& plan_;
  Budget budget_;
  Verification& result_;
  std::uint64_t next_;
  double slowness_ = 1; ///< How much longer than usual a batch may take.

  int suspects_ = 0;
  bool sawMoreThanAHang_ = false;
  std::optional<BatchRun> unexplained_;
  /// The first batch that hung, though no trial of it does. To run it again can take a whole
  /// time-out, in which the search may find a plainer failure.
  std::optional<BatchRun> postponed_;
  int troubles_ = 0;
  std::string trouble_; ///< The first.
};

} // namespace

Verification verifyInterpreter(const Interpreter& lua, const TrialPlan& plan,
                               const Budget& budget) {
  Verification result{offerOf(lua, plan.unwanted)};
  std::vector<Traits>& avoided = result.offer.dialect.avoided = plan.avoided;
  result.offer.dialect.newCalls = plan.newCalls;
  result.offer.dialect.mostBits = std::min(result.offer.dialect.mostBits, plan.mostBits);
  Bookmark bookmark = Verifier(lua, plan, budget, 0, result).run();
  for (auto& found = result.counterexample; found && plan.goesPast && plan.goesPast(*found);) {
    const bool canAvoid = !found->traits.empty() && avoided.size() + 1 < verifying::kMostFaults;
    if (budget.interrupted() || (!canAvoid && (!plan.failsElsewhere || result.skipsSharedFailures)))
      break;
    if (canAvoid)
      avoided.push_back(found->traits);
    else
      result.skipsSharedFailures = true;
    found.reset();
    bookmark =
        Verifier(lua, plan, budget.lasting(bookmark.secondsLeft), bookmark.trial, result).run();
  }
  return result;
}

} // namespace luaadv::real
