#include "adversary/real/review/costs.hpp"

#include "adversary/real/compare/compare.hpp"
#include "adversary/real/compare/paired_times.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

/// Past the usual limits in a table's code, such as 2^16 and 200,000.
constexpr std::int64_t kLargeSize = 1 << 18;
/// A tenth of a second with the counters in. Dearer cases stop at a smaller size.
constexpr double kLargeInstructions = 3e8;
/// Each takes six runs on both sides.
constexpr std::size_t kMostLargeChanges = 3;

constexpr const char* kAtLargeSizes = "at large sizes";
constexpr std::array kAspects = {"instructions", "bytes", kAtLargeSizes};

class CostReview {
public:
  CostReview(const Instruments& instruments, std::vector<NamedCase> cases, const Budget& budget,
             Verdict& verdict)
      : instruments_(instruments), cases_(std::move(cases)), budget_(budget), verdict_(verdict) {}

  CaseCosts run() && {
    keepThoseThatRun();
    if (result_.fault || instruments_.best().base == nullptr) return std::move(result_);
    budget_.progress("counting " + counted(cases_.size(), "case", "cases") + " on both sides");
    PairedCounts small(Measure::Instructions, instruments_.best(), cases_, budget_);
    small.climb();
    const std::vector<Comparison> compared = small.compare(instruments_.tolerance);
    for (std::size_t at = 0; at < cases_.size(); ++at) {
      lookIntoFailures(small, at);
      record(at, "instructions", compared[at], small);
    }
    weigh(small);
    std::vector<CountWish> large;
    for (std::size_t at = 0; at < cases_.size(); ++at) {
      if (compared[at].changes.empty()) continue;
      const CostChange& change = compared[at].changes[0];
      comparedAt_[at] = change.n;
      ++result_.compared;
      result_.largestSize = std::max(result_.largestSize, change.n);
      for (const Side side : kSides)
        for (const auto& [place, count] : small.ladder(side, at).sizes.at(change.n).profile)
          result_.profile[side][place] += count;
      if (const std::int64_t n = largeSizeOf(at, change, small); n > change.n)
        large.push_back({at, n});
      else
        verdict_.answer({cases_[at].name, kAtLargeSizes}, Answer::moot("they would show no more"));
    }
    if (instruments_.blocks.base != nullptr) lookAtLargeSizes(large);
    return std::move(result_);
  }

private:
  void record(std::size_t at, const char* aspect, const Comparison& comparison,
              const PairedCounts& located) {
    verdict_.answer({cases_[at].name, aspect}, comparison.answer);
    for (const CostChange& change : comparison.changes)
      if (change.effect != Effect::None)
        result_.changes.push_back(placed(change, located, at, instruments_.patch));
  }

  void leaveOut(const NamedCase& subject, const Answer& answer) {
    for (const char* aspect : kAspects) verdict_.answer({subject.name, aspect}, answer);
  }

  void lookIntoFailure(std::size_t at, std::int64_t n) {
    if (!result_.fault) result_.fault = faultOfCase(instruments_.plain, cases_[at], n);
  }

  /// Those on the patched side, at sizes that the base got through.
  void lookIntoFailures(const PairedCounts& counts, std::size_t at) {
    for (const auto& [n, failure] : counts.ladder(Side::Patched, at).failures)
      if (counts.ladder(Side::Base, at).sizes.contains(n)) return lookIntoFailure(at, n);
  }

  /// Callgrind would take a minute over a case that hangs, and the counters a second.
  void keepThoseThatRun() {
    const auto narrow =
        forBoth([&](Side side) { return instruments_.plain[side].abilities().narrowIntegers; });
    std::erase_if(cases_, [&](const NamedCase& subject) {
      const bool overflows = narrow.base != narrow.patched && hasWideKeys(subject, kLargeSize);
      if (overflows) leaveOut(subject, Answer::moot("its keys overflow 32 bits"));
      return overflows;
    });
    if (instruments_.blocks.base == nullptr) return;
    const std::int64_t n = kThoroughCounting.first;
    PairedCounts trial(Measure::Instructions, instruments_.quick(), cases_, budget_);
    std::vector<NamedCase> kept;
    std::vector<CountWish> wishes(cases_.size(), {0, n});
    for (std::size_t at = 0; at < cases_.size(); ++at) wishes[at].subject = at;
    // One at a time for a start, since a patch that hangs on one case tends to hang on all.
    trial.count(std::span(wishes).first(std::min<std::size_t>(wishes.size(), 1)));
    for (std::size_t at = 0; at < cases_.size() && !result_.fault && !budget_.expired(); ++at) {
      if (at == 1) trial.count(wishes);
      const CountedLadder& before = trial.ladder(Side::Base, at);
      const CountedLadder& now = trial.ladder(Side::Patched, at);
      if (before.sizes.empty()) {
        const ChildFailure& failure = before.failures.at(n);
        leaveOut(cases_[at], answerIfTheBaseFails(cases_[at].isOurs, failure.end,
                                                  "at n = " + grouped(n) + ": " + failure.what()));
      } else if (now.sizes.empty()) {
        lookIntoFailure(at, n);
        leaveOut(cases_[at], trial.completeness(at));
      } else if (before.sizes.at(n).cutShort) {
        leaveOut(cases_[at], Answer::open("it is too slow to count; give it less to do"));
      } else {
        if (now.sizes.at(n).cutShort) lookIntoFailure(at, n);
        kept.push_back(cases_[at]);
      }
    }
    cases_ = std::move(kept);
  }

  std::int64_t largeSizeOf(std::size_t at, const CostChange& change,
                           const PairedCounts& small) const {
    // A square shows its constant at a small size as well as at a large one. And what is slower
    // already, or for a cause that is, would only take long to say so again.
    if (!cases_[at].hasSize() || change.growth.base.isPower() || change.growth.patched.isPower() ||
        (change.effect != Effect::None &&
         isAmongTheWorse(placed(change, small, at, instruments_.patch), result_.changes)))
      return 0;
    std::int64_t n = change.n;
    for (auto cost = static_cast<double>(std::max(change.amount.base, change.amount.patched));
         n < kLargeSize && 2 * cost <= kLargeInstructions; cost *= 2)
      n *= 2;
    return n;
  }

  /// Whether a step before has shown this case to move that way, past the tolerance.
  bool isKnown(std::size_t at, Measure measure, double ratio) const {
    return std::ranges::any_of(result_.changes, [&](const PlacedChange& change) {
      return change.subject.name == cases_[at].name && change.measure == measure &&
             change.effect == (ratio > 1 ? Effect::Worse : Effect::Better);
    });
  }

  void weigh(PairedCounts& small) {
    std::vector<Comparison> compared(cases_.size(), {Answer::moot("memory cannot be asked for")});
    if (instruments_.bytes.base != nullptr) {
      PairedCounts bytes(Measure::Bytes, instruments_.bytes, cases_, budget_);
      bytes.count(everySize(small.side(Side::Patched)));
      compared = bytes.compare(instruments_.tolerance);
    }
    for (std::size_t at = 0; at < cases_.size(); ++at) record(at, "bytes", compared[at], small);
  }

  /// Those of `large` that differ past the tolerance, and by more than `atSmallSize` says they did.
  template <class AtSmallSize>
  void addLargeChanges(PairedCounts& counts, Measure measure, std::vector<CountWish> large,
                       const PairedCounts& located, AtSmallSize atSmallSize) {
    const double tolerance = instruments_.tolerance;
    const auto ratioOf = [&](const CountWish& wish) {
      return counts.firstRatio(wish.subject, wish.n).value_or(1);
    };
    std::erase_if(large, [&](const CountWish& wish) {
      verdict_.answer({cases_[wish.subject].name, kAtLargeSizes},
                      counts.completeness(wish.subject));
      const double ratio = ratioOf(wish);
      const double least = std::min(std::abs(std::log(ratio)),
                                    std::abs(std::log(ratio / atSmallSize(wish.subject))));
      return least < std::log1p(tolerance) || isKnown(wish.subject, measure, ratio);
    });
    std::ranges::sort(large, std::greater{}, ratioOf);
    // A few at a time, and one for each cause, until one is worse or none is left that may be.
    for (bool goesOn = true; goesOn;) {
      std::vector<PlacedChange> causes;
      std::vector<CountWish> distinct;
      std::erase_if(large, [&](const CountWish& wish) {
        const PlacedChange guess =
            placed({.measure = measure, .n = wish.n, .ratio = {ratioOf(wish)}}, located,
                   wish.subject, instruments_.patch);
        const auto explains = [&](const PlacedChange& other) { return haveOneCause(guess, other); };
        if (isAmongTheWorse(guess, result_.changes)) return true;
        if (distinct.size() == kMostLargeChanges || std::ranges::any_of(causes, explains))
          return false;
        causes.push_back(guess);
        distinct.push_back(wish);
        return true;
      });
      std::vector<Comparison> compared = counts.compareAt(distinct, tolerance);
      for (std::size_t at = 0; at < distinct.size(); ++at) {
        std::erase_if(compared[at].changes,
                      [](const CostChange& change) { return change.effect < Effect::Better; });
        record(distinct[at].subject, kAtLargeSizes, compared[at], located);
      }
      goesOn = !large.empty() && ratioOf(large[0]) > 1 && verdict_.outcome() != Outcome::Failed;
    }
  }

  void lookAtLargeSizes(const std::vector<CountWish>& large) {
    budget_.progress("counting at large sizes");
    PairedCounts blocks(Measure::Instructions, instruments_.quick(), cases_, budget_);
    std::vector<CountWish> wishes = large;
    for (const CountWish& wish : large) wishes.push_back({wish.subject, comparedAt_[wish.subject]});
    blocks.count(wishes);
    for (const auto& [at, n, seeds] : large) {
      lookIntoFailures(blocks, at);
      if (blocks.firstRatio(at, n)) result_.largestSize = std::max(result_.largestSize, n);
    }
    if (result_.fault) return;
    // The counters see only a part of the work, so they are believed only about what the size adds.
    addLargeChanges(blocks, Measure::Instructions, large, blocks, [&](std::size_t at) {
      return blocks.firstRatio(at, comparedAt_[at]).value_or(1);
    });

    std::vector<CountWish> quick = large;
    std::erase_if(quick, [&](const CountWish& wish) {
      return std::ranges::any_of(kSides, [&](Side side) {
        const auto& sizes = blocks.ladder(side, wish.subject).sizes;
        return !sizes.contains(wish.n) || sizes.at(wish.n).cutShort;
      });
    });
    if (instruments_.bytes.base != nullptr) {
      PairedCounts bytes(Measure::Bytes, instruments_.bytes, cases_, budget_);
      bytes.count(quick);
      addLargeChanges(bytes, Measure::Bytes, quick, blocks, [](std::size_t) { return 1.0; });
    }
    time(quick, blocks);
  }

  void time(const std::vector<CountWish>& sizes, const PairedCounts& located) {
    budget_.progress("timing at large sizes");
    const auto times = parallelMap(sizes.size(), budget_.jobs, [&](std::size_t at) {
      const auto& [subject, n, seeds] = sizes[at];
      return compareTimes(instruments_.plain, cases_[subject], n, [&](double ratio) {
        const double byCounts = located.firstRatio(subject, n).value_or(1);
        return !isKnown(subject, Measure::Instructions, ratio) &&
               (ratio > 1 ? byCounts : 1 / byCounts) < kLeastTimeRatio;
      });
    });
    for (std::size_t at = 0; at < sizes.size(); ++at)
      record(sizes[at].subject, kAtLargeSizes, times[at], located);
  }

  const Instruments& instruments_;
  std::vector<NamedCase> cases_;
  const Budget& budget_;
  Verdict& verdict_;
  std::map<std::size_t, std::int64_t> comparedAt_; ///< The small size of each case.
  CaseCosts result_;
};

} // namespace

void askAboutCosts(std::span<const NamedCase> cases, Verdict& verdict) {
  for (const NamedCase& subject : cases)
    for (const char* aspect : kAspects) verdict.ask({subject.name, aspect});
}

CaseCosts costsOfCases(const Instruments& instruments, std::vector<NamedCase> cases,
                       const Budget& budget, Verdict& verdict) {
  return CostReview(instruments, std::move(cases), budget, verdict).run();
}

} // namespace luaadv::real
