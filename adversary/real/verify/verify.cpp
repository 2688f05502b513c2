// Batches of trials run on every core until one does not pass. That is a fault only once a trial of
// it fails alone. Otherwise it may be the machine's doing, which gives no verdict and never a pass.
// The search goes on after a first file for as long as a shorter or surer one is likely.

#include "adversary/real/verify/verify.hpp"

#include "adversary/real/verify/slow_size.hpp"
#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>
#include <mutex>

namespace luaadv::real {
namespace {

struct FailedBatch {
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
      const std::vector<FailedBatch> failures = search();
      if (failures.empty()) break;
      if (setsSizesAside(failures)) continue;
      if (!bookmark)
        bookmark = {std::ranges::min(failures, {}, &FailedBatch::first).first,
                    budget_.secondsLeft()};
      for (const FailedBatch& failure : failures)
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

  std::uint64_t batchSize() const {
    if (lua_.startSeconds() > verifying::kSlowStartSeconds) return verifying::kMostTrialsPerProcess;
    // A trial that has a process to itself cannot fail through what another has left.
    return suspects_ > 0 ? 1 : verifying::kTrialsPerProcess;
  }

  /// Runs batches on every core, until one does not pass or the budget ends. Once a failure has
  /// given no good file, it gathers more for a while and keeps the shortest, which shrink best.
  std::vector<FailedBatch> search() {
    std::vector<FailedBatch> failures;
    const Budget gathering = budget_.lasting(suspects_ > 0 ? verifying::kGatheringSeconds : 0);
    std::mutex guard;
    parallelFor(budget_.jobs, budget_.jobs, [&](std::size_t) {
      std::unique_lock lock(guard);
      while ((failures.empty() || !gathering.expired()) && goesOn()) {
        const std::uint64_t first = next_;
        const std::uint64_t count = std::min(batchSize(), plan_.most - first);
        next_ += count;
        budget_.progress(grouped(result_.coverage.trials) + " trials passed");
        lock.unlock();
        TrialGroup batch(result_.offer, budget_.seed, first, count, plan_.guide);
        const double seconds =
            (sawMoreThanAHang_ ? patienceFor : hangSecondsFor)(lua_, batch.work());
        Ending ending = runMarked(lua_, batch.script(), slowness_ * seconds);
        if (plan_.guide != nullptr && ending.how == Ending::How::Passed)
          plan_.guide->hear(batch.trials(), ending);
        lock.lock();
        if (ending.how == Ending::How::Passed)
          result_.coverage.add(batch.coverage(ending));
        else if (ending.how != Ending::How::Interrupted && !isNeedlessHang(ending))
          failures.push_back({first, std::move(batch), std::move(ending)});
      }
    });
    std::ranges::sort(failures, {}, [&](const FailedBatch& failure) {
      return std::tuple(failure.ending.how == Ending::How::TimedOut,
                        suspects_ > 0 ? failure.batch.script().size() : 0, failure.first);
    });
    if (std::ssize(failures) > verifying::kTries)
      failures.erase(failures.begin() + verifying::kTries, failures.end());
    return failures;
  }

  /// If the first failure is only a size that takes too long, all those batches run again without
  /// it.
  bool setsSizesAside(const std::vector<FailedBatch>& failures) {
    const auto& [first, batch, ending] = failures.front();
    if (ending.how != Ending::How::TimedOut || suspects_ > 0) return false;
    const Steps& running = *batch.suspects(ending).front();
    const auto isLarge = [](const Step& step) { return featuresOf(step).has(Feature::Sizes); };
    if (running.empty() || !std::ranges::all_of(running, isLarge)) return false;
    const double seconds = slowness_ * hangSecondsFor(lua_, batch.work());
    if (!isOnlySlow(lua_, result_.offer, running, seconds)) return false;
    const auto bits = std::bit_width(static_cast<unsigned>(countOf(running[0]))) - 1;
    result_.offer.leaveOutFrom(static_cast<int>(bits), "this build takes too long over them");
    next_ = std::ranges::min(failures, {}, &FailedBatch::first).first;
    return true;
  }

  /// A hang is slow to shrink and to confirm, so any other failure is preferred.
  bool isNeedlessHang(const Ending& ending) const {
    return sawMoreThanAHang_ && ending.how == Ending::How::TimedOut;
  }

  void noteTrouble(const std::string& cause) {
    if (troubles_++ == 0) trouble_ = cause;
  }

  void examine(const FailedBatch& failure) {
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
      budget_.seconds = std::min(budget_.seconds,
                                 secondsSince(budget_.start) + verifying::kSecondsForABetterFile);
    if (!shown && (!unexplained_ || failure.batch.work() < unexplained_->batch.work()))
      unexplained_ = failure;
  }

  void explain(const FailedBatch& failure) {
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
        std::max(verifying::kReducingSeconds, verifying::kStartsToReduce * lua_.startSeconds());
    const double overdue = secondsSince(budget_.start) - budget_.seconds;
    return std::clamp(usual - overdue, usual * verifying::kLeastShareToReduce, usual);
  }

  bool showByItself(const FailedBatch& failure, Persistence persistence) {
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
  void runAgain(const FailedBatch& failure) {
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
  std::optional<FailedBatch> unexplained_;
  /// The first batch that hung, though no trial of it does. To run it again can take a whole
  /// time-out, in which the search may find a plainer failure.
  std::optional<FailedBatch> postponed_;
  int troubles_ = 0;
  std::string trouble_; ///< The first.
};

} // namespace

Verification verifyInterpreter(const Interpreter& lua, const TrialPlan& plan,
                               const Budget& budget) {
  Verification result{offerOf(lua, plan.unwanted)};
  std::vector<Traits>& avoided = result.offer.dialect.avoided = plan.avoided;
  result.offer.dialect.mostBits = std::min(result.offer.dialect.mostBits, plan.mostBits);
  Bookmark bookmark = Verifier(lua, plan, budget, 0, result).run();
  for (auto& found = result.counterexample; found && plan.goesPast && plan.goesPast(*found);) {
    if (found->traits.empty() || avoided.size() + 1 >= verifying::kMostFaults ||
        budget.interrupted())
      break;
    avoided.push_back(found->traits);
    found.reset();
    bookmark =
        Verifier(lua, plan, budget.lasting(bookmark.secondsLeft), bookmark.trial, result).run();
  }
  return result;
}

} // namespace luaadv::real
