#include "adversary/real/review/costs.hpp"

#include "adversary/real/review/paired_counts.hpp"
#include "adversary/real/review/time_witness.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {
namespace {

/// Past the usual limits in a table's code, such as 2^16 and 200,000.
constexpr std::int64_t kLargeSize = 1 << 18;
/// A tenth of a second with the counters in. Dearer cases stop at a smaller size.
constexpr double kLargeInstructions = 3e8;
/// Each takes six runs on both sides.
constexpr std::size_t kMostLargeChanges = 3;

class CostReview {
public:
  CostReview(const Instruments& instruments, std::vector<NamedCase> cases, const Budget& budget)
      : instruments_(instruments), cases_(std::move(cases)), budget_(budget) {}

  CaseCosts run() && {
    keepThoseThatRun();
    if (result_.fault || instruments_.best().base == nullptr) return std::move(result_);
    budget_.progress("counting " + counted(cases_.size(), "case", "cases") + " on both sides");
    PairedCounts small(instruments_.best(), cases_, budget_);
    small.climb();
    const PairedCounts::Compared compared = small.compare(instruments_.tolerance);
    std::vector<CountWish> large;
    for (std::size_t at = 0; at < cases_.size(); ++at) {
      lookIntoFailures(small, at);
      if (!compared[at]) {
        if (small.ladder(Side::Patched, at).failures.empty() ||
            small.ladder(Side::Base, at).sizes.empty())
          leaveOut(cases_[at], small.ladder(Side::Base, at).whyEmpty());
        continue;
      }
      ++result_.compared;
      result_.largestSize = std::max(result_.largestSize, compared[at]->n);
      for (const Side side : kSides)
        for (const auto& [place, count] : small.ladder(side, at).sizes.at(compared[at]->n).profile)
          result_.profile[side][place] += count;
      if (const std::int64_t n = largeSizeOf(small, at, *compared[at]); n > compared[at]->n)
        large.push_back({at, n});
    }
    add(small, CostKind::Instructions, compared, small);
    weigh(small, everySize(small.side(Side::Patched)));
    // What is slower already, or for a cause that is, would only take long to say so again.
    std::erase_if(large, [&](const CountWish& wish) {
      return std::ranges::any_of(result_.changes, [&](const CostChange& change) {
        return change.subject.name == cases_[wish.subject].name &&
               change.kind == CostKind::Instructions &&
               isAmongTheWorse(change, result_.changes, instruments_.tolerance);
      });
    });
    if (instruments_.blocks.base != nullptr) lookAtLargeSizes(large, compared);
    return std::move(result_);
  }

private:
  void leaveOut(const NamedCase& subject, const std::string& why) {
    result_.notCompared.push_back(subject.name + (why.empty() ? "" : " (" + why + ")"));
  }

  void lookIntoFailure(std::size_t at, std::int64_t n) {
    if (!result_.fault) result_.fault = faultOfCase(instruments_.plain, cases_[at], n);
  }

  /// Those on the patched side, at sizes that the base got through.
  void lookIntoFailures(const PairedCounts& counts, std::size_t at) {
    for (const auto& [n, failure] : counts.ladder(Side::Patched, at).failures)
      if (counts.ladder(Side::Base, at).sizes.contains(n)) {
        lookIntoFailure(at, n);
        return leaveOut(cases_[at], "at n = " + grouped(n) + ": " + failure.what());
      }
  }

  /// Callgrind would take a minute over a case that hangs, and the counters a second.
  void keepThoseThatRun() {
    const auto narrow =
        forBoth([&](Side side) { return instruments_.plain[side].abilities().narrowIntegers; });
    std::erase_if(cases_, [&](const NamedCase& subject) {
      const bool overflows = narrow.base != narrow.patched && hasWideKeys(subject, kLargeSize);
      if (overflows) leaveOut(subject, "its keys overflow 32 bits");
      return overflows;
    });
    if (instruments_.blocks.base == nullptr) return;
    const std::int64_t n = kThoroughCounting.first;
    PairedCounts trial(instruments_.quick(), cases_, budget_);
    std::vector<NamedCase> kept;
    std::vector<CountWish> wishes(cases_.size(), {0, n});
    for (std::size_t at = 0; at < cases_.size(); ++at) wishes[at].subject = at;
    // One at a time for a start, since a patch that hangs on one case tends to hang on all.
    trial.count(std::span(wishes).first(std::min<std::size_t>(wishes.size(), 1)));
    for (std::size_t at = 0; at < cases_.size() && !result_.fault; ++at) {
      if (at == 1) trial.count(wishes);
      const CountedLadder& before = trial.ladder(Side::Base, at);
      const CountedLadder& now = trial.ladder(Side::Patched, at);
      if (before.sizes.empty()) {
        leaveOut(cases_[at], "on the base, " + before.whyEmpty());
      } else if (now.sizes.empty()) {
        lookIntoFailures(trial, at);
      } else if (before.sizes.at(n).cutShort) {
        leaveOut(cases_[at], "too slow to count");
      } else {
        if (now.sizes.at(n).cutShort) lookIntoFailure(at, n);
        kept.push_back(cases_[at]);
      }
    }
    cases_ = std::move(kept);
  }

  std::int64_t largeSizeOf(const PairedCounts& small, std::size_t at,
                           const CountChange& compared) const {
    const auto isPower = [&](Side side) {
      return small.ladder(side, at).estimate().growth.isPower();
    };
    // A square shows its constant at a small size as well as at a large one.
    if (!cases_[at].hasSize() || std::ranges::any_of(kSides, isPower)) return 0;
    std::int64_t n = compared.n;
    for (auto cost = static_cast<double>(std::max(compared.now, compared.before));
         n < kLargeSize && 2 * cost <= kLargeInstructions; cost *= 2)
      n *= 2;
    return n;
  }

  void add(const PairedCounts& counts, CostKind kind, const PairedCounts::Compared& compared,
           const PairedCounts& located) {
    for (std::size_t at = 0; at < cases_.size(); ++at)
      if (compared[at] && compared[at]->ratio.isChange())
        result_.changes.push_back(counts.changeOf(at, kind, *compared[at], located, instruments_));
  }

  /// Whether a step before has shown this case to move that way, past the tolerance.
  bool isKnown(std::size_t at, CostKind kind, double ratio) const {
    return std::ranges::any_of(result_.changes, [&](const CostChange& change) {
      const Ratio& known = change.amount.ratio;
      return change.subject.name == cases_[at].name && change.kind == kind &&
             (ratio > 1 ? known.isWorse(instruments_.tolerance)
                        : known.isBetter(instruments_.tolerance));
    });
  }

  void weigh(const PairedCounts& located, const std::vector<CountWish>& sizes) {
    if (instruments_.bytes.base == nullptr) return;
    PairedCounts bytes(instruments_.bytes, cases_, budget_);
    bytes.count(sizes);
    add(bytes, CostKind::Bytes, bytes.compare(instruments_.tolerance), located);
  }

  /// Those of `large` that differ past the tolerance, and by more than `atSmallSize` says they did.
  template <class AtSmallSize>
  void addLargeChanges(PairedCounts& counts, CostKind kind, std::vector<CountWish> large,
                       const PairedCounts& located, AtSmallSize atSmallSize) {
    const double tolerance = instruments_.tolerance;
    const auto ratioOf = [&](const CountWish& wish) {
      return counts.firstRatio(wish.subject, wish.n).value_or(1);
    };
    std::erase_if(large, [&](const CountWish& wish) {
      const double ratio = ratioOf(wish);
      const double least = std::min(std::abs(std::log(ratio)),
                                    std::abs(std::log(ratio / atSmallSize(wish.subject))));
      return least < std::log1p(tolerance) || isKnown(wish.subject, kind, ratio);
    });
    std::ranges::sort(large, std::greater{}, ratioOf);
    std::vector<CostChange> causes;
    std::vector<CountWish> distinct;
    for (const CountWish& wish : large) {
      const CostChange guess = counts.changeOf(wish.subject, kind, {wish.n, 0, 0, {ratioOf(wish)}},
                                               located, instruments_);
      const auto explains = [&](const CostChange& other) { return haveOneCause(guess, other); };
      if (distinct.size() == kMostLargeChanges || std::ranges::any_of(causes, explains) ||
          isAmongTheWorse(guess, result_.changes, tolerance))
        continue;
      causes.push_back(guess);
      distinct.push_back(wish);
    }
    PairedCounts::Compared compared = counts.compareAt(distinct, tolerance);
    for (auto& one : compared)
      if (one && !one->ratio.isWorse(tolerance) && !one->ratio.isBetter(tolerance)) one.reset();
    add(counts, kind, compared, located);
  }

  void lookAtLargeSizes(const std::vector<CountWish>& large,
                        const PairedCounts::Compared& compared) {
    budget_.progress("counting at large sizes");
    PairedCounts blocks(instruments_.quick(), cases_, budget_);
    std::vector<CountWish> wishes = large;
    for (const CountWish& wish : large) wishes.push_back({wish.subject, compared[wish.subject]->n});
    blocks.count(wishes);
    for (const auto& [at, n, seeds] : large) {
      lookIntoFailures(blocks, at);
      if (blocks.firstRatio(at, n)) result_.largestSize = std::max(result_.largestSize, n);
    }
    if (result_.fault) return;
    // The counters see only a part of the work, so they are believed only about what the size adds.
    addLargeChanges(blocks, CostKind::Instructions, large, blocks, [&](std::size_t at) {
      return blocks.firstRatio(at, compared[at]->n).value_or(1);
    });

    std::vector<CountWish> quick = large;
    std::erase_if(quick, [&](const CountWish& wish) {
      return std::ranges::any_of(kSides, [&](Side side) {
        const auto& sizes = blocks.ladder(side, wish.subject).sizes;
        return !sizes.contains(wish.n) || sizes.at(wish.n).cutShort;
      });
    });
    if (instruments_.bytes.base != nullptr) {
      PairedCounts bytes(instruments_.bytes, cases_, budget_);
      bytes.count(quick);
      addLargeChanges(bytes, CostKind::Bytes, quick, blocks, [](std::size_t) { return 1.0; });
    }
    time(quick, blocks);
  }

  void time(const std::vector<CountWish>& sizes, const PairedCounts& located) {
    budget_.progress("timing at large sizes");
    const auto times = parallelMap(sizes.size(), budget_.jobs, [&](std::size_t at) {
      const auto& [subject, n, seeds] = sizes[at];
      return plainChangeOfTime(instruments_.plain, cases_[subject], n, [&](double ratio) {
        const double byCounts = located.firstRatio(subject, n).value_or(1);
        return !isKnown(subject, CostKind::Instructions, ratio) &&
               (ratio > 1 ? byCounts : 1 / byCounts) < kLeastTimeRatio;
      });
    });
    for (std::size_t at = 0; at < sizes.size(); ++at)
      if (times[at])
        result_.changes.push_back(
            located.changeOf(sizes[at].subject, CostKind::Time, *times[at], located, instruments_));
  }

  const Instruments& instruments_;
  std::vector<NamedCase> cases_;
  const Budget& budget_;
  CaseCosts result_;
};

} // namespace

CaseCosts costsOfCases(const Instruments& instruments, std::vector<NamedCase> cases,
                       const Budget& budget) {
  return CostReview(instruments, std::move(cases), budget).run();
}

} // namespace luaadv
