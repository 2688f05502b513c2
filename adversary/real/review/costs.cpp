#include "adversary/real/review/costs.hpp"

#include "adversary/real/compare/compare.hpp"
#include "adversary/real/review/growing.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

constexpr std::array kAspects = {kOfInstructions, kOfBytes, kAtLargeSizes};

/// A few cases go on to two thirds of what the counters allow.
constexpr std::size_t kCasesDrivenFar = 3;
constexpr double kFarInstructions = 2e9;

class CostReview {
public:
  CostReview(const Instruments& instruments, std::vector<NamedCase> cases, const Budget& budget,
             Verdict& verdict)
      : instruments_(instruments), cases_(std::move(cases)), budget_(budget), verdict_(verdict) {}

  CaseCosts run() && {
    keepThoseThatRun();
    if (result_.fault || instruments_.whole().base == nullptr) return std::move(result_);
    budget_.progress("counting " + counted(cases_.size(), "case", "cases") + " on both sides");
    const bool hasBlocks = instruments_.blocks.base != nullptr;
    PairedCounts small(Measure::Instructions, instruments_.whole(), cases_, budget_);
    const std::vector<CostChange> compared = countInstructions(small);
    for (std::size_t at = 0; at < cases_.size(); ++at) lookIntoFailures(small, at);
    if (result_.fault) return std::move(result_);
    weigh(small);
    if (hasBlocks) lookAtLargeSizes(compared, small);
    if (hasBlocks && !result_.fault) growTheLeaders();
    return std::move(result_);
  }

private:
  void record(const Question& question, Judged found) {
    verdict_.answer(question, found.answer);
    if (!found.change) return;
    found.change->question = question;
    result_.changes.push_back(std::move(*found.change));
  }

  void leaveOut(const NamedCase& subject, const Answer& answer) {
    for (const char* aspect : kAspects) verdict_.answer({subject.name, aspect}, answer);
  }

  void setApart(const NamedCase& subject) {
    result_.onlyPatched.push_back(subject);
    for (const char* aspect : {kOfBytes, kAtLargeSizes})
      verdict_.answer({subject.name, aspect}, Answer::moot("only the patched build runs it"));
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
      const bool overflows =
          narrow.base != narrow.patched && hasWideKeys(subject, instruments_.largeSize());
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
        if (!cases_[at].isOurs && failure.end == ChildResult::End::Failed && !now.sizes.empty())
          setApart(cases_[at]);
        else
          leaveOut(cases_[at],
                   answerIfTheBaseFails(cases_[at].isOurs, failure.end,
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

  /// Gives the comparison of each case by `small`, with no size if there was none.
  std::vector<CostChange> countInstructions(PairedCounts& small) {
    small.settleEveryCase();
    small.climb();
    const std::vector<Comparison> compared = small.compare(instruments_.tolerance);
    std::vector<CostChange> changes(cases_.size());
    std::vector<CountWish> wishes;
    std::vector<Ratio> estimates;
    for (std::size_t at = 0; at < cases_.size(); ++at) {
      if (compared[at].changes.empty()) {
        verdict_.answer({cases_[at].name, kOfInstructions}, compared[at].answer);
        continue;
      }
      changes[at] = compared[at].changes[0];
      wishes.push_back({at, changes[at].n});
      estimates.push_back(changes[at].ratio);
    }
    PairedCounts exact(Measure::Instructions, instruments_.callgrind, cases_, budget_);
    const bool checks = small.estimatesTheLibrary() && instruments_.callgrind.base != nullptr;
    auto opinions = checks ? secondOpinions(exact, wishes, estimates, instruments_.tolerance)
                           : std::vector<std::optional<Comparison>>(wishes.size());
    for (auto opinion = opinions.begin(); const auto& [at, n, seeds] : wishes) {
      const PairedCounts& located = checks && exact.firstRatio(at, n) ? exact : small;
      const Question question{cases_[at].name, kOfInstructions};
      if (auto& better = *opinion++) {
        for (CostChange& change : better->changes) change.growth = changes[at].growth;
        verdict_.answer(question, small.completeness(at));
        record(question, judged(*better, exact, located, at, instruments_));
      } else {
        record(question, judged(compared[at], small, located, at, instruments_));
      }
      ++result_.compared;
      result_.largestSize = std::max(result_.largestSize, n);
      for (const Side side : kSides)
        for (const auto& [place, count] : located.ladder(side, at).sizes.at(n).profile)
          result_.profile[side][place] += count;
    }
    return changes;
  }

  void weigh(PairedCounts& small) {
    if (instruments_.bytes.base == nullptr) {
      for (const NamedCase& subject : cases_)
        verdict_.answer({subject.name, kOfBytes}, Answer::moot("memory cannot be asked for"));
      return;
    }
    PairedCounts bytes(Measure::Bytes, instruments_.bytes, cases_, budget_);
    bytes.settleEveryCase();
    bytes.count(everySize(small.side(Side::Patched)));
    const std::vector<Comparison> compared = bytes.compare(instruments_.tolerance);
    for (std::size_t at = 0; at < cases_.size(); ++at)
      record({cases_[at].name, kOfBytes}, judged(compared[at], bytes, small, at, instruments_));
  }

  /// The few cases that spend most in the functions with a changed line that no case has run. That
  /// line may be a branch which only a larger table takes.
  std::set<std::size_t> nearUnturnedBranches(std::span<const CostChange> compared,
                                             const PairedCounts& small) const {
    const Patch& patch = instruments_.patch;
    std::set<std::string> parts;
    for (const ChangedLine& line : coverageOf(patch, instruments_.blocks).lines)
      if (!line.ran() && line.side == Side::Patched)
        parts.insert(patch.partOf(line.side, line.where));
    std::set<std::pair<double, std::size_t>, std::greater<>> shares;
    for (std::size_t at = 0; at < cases_.size() && !parts.empty(); ++at) {
      if (compared[at].n == 0 || compared[at].growth.base.isPower()) continue;
      const auto& size = small.ladder(Side::Patched, at).sizes.at(compared[at].n);
      double there = 0;
      for (const auto& [place, count] : size.profile)
        if (parts.contains(patch.partOf(Side::Patched,
                                        {patch.tree(Side::Patched).keyOf(place.file), place.line})))
          there += static_cast<double>(count);
      if (there > 0) shares.emplace(there / static_cast<double>(size.mean()), at);
    }
    std::set<std::size_t> chosen;
    for (const auto& [share, at] : shares)
      if (chosen.size() < kCasesDrivenFar) chosen.insert(at);
    return chosen;
  }

  std::int64_t largeSizeOf(std::size_t at, const CostChange& change, const PairedCounts& small,
                           bool isDrivenFar) const {
    const bool isPower = change.growth.base.isPower() || change.growth.patched.isPower();
    // What has turned quadratic is grown if it leads. Of the rest, the counters may see too little.
    const bool hasTurned = std::ranges::any_of(result_.changes, [&](const PlacedChange& known) {
      return known.subject.name == cases_[at].name && known.measure == Measure::Instructions &&
             known.effect >= Effect::Better && known.changesGrowth();
    });
    if (!cases_[at].hasSize() || hasTurned || (isPower && !small.estimatesTheLibrary())) return 0;
    const double doubling = isPower ? 4 : 2;
    const double limit = isDrivenFar ? kFarInstructions
                         : isPower   ? kLargeInstructions / doubling
                                     : kLargeInstructions;
    const std::int64_t largest = isDrivenFar ? kLargestBredSize : instruments_.largeSize();
    std::int64_t n = change.n;
    for (auto cost = static_cast<double>(std::max(change.amount.base, change.amount.patched));
         n < largest && doubling * cost <= limit; cost *= doubling)
      n *= 2;
    return n;
  }

  /// The few whose ratio has risen most with the size, though it is still within the tolerance.
  std::vector<CountWish*> startingToRise(std::vector<CountWish>& large,
                                         std::span<const CostChange> compared,
                                         const PairedCounts& blocks) const {
    std::multimap<double, CountWish*, std::greater<>> rises;
    for (CountWish& wish : large) {
      const CostChange& before = compared[wish.subject];
      const double rise = blocks.firstRatio(wish.subject, wish.n).value_or(1) /
                          blocks.firstRatio(wish.subject, before.n).value_or(1);
      if (rise > 1 + instruments_.tolerance / 4 && rise <= 1 + instruments_.tolerance)
        rises.emplace(rise, &wish);
    }
    std::vector<CountWish*> chosen = mapped(rises, [](const auto& one) { return one.second; });
    chosen.resize(std::min(chosen.size(), kCasesDrivenFar));
    return chosen;
  }

  void lookAtLargeSizes(std::span<const CostChange> compared, const PairedCounts& small) {
    budget_.progress("counting at large sizes");
    std::vector<CountWish> large;
    std::vector<CountWish> both;
    const std::set<std::size_t> drivenFar = nearUnturnedBranches(compared, small);
    for (std::size_t at = 0; at < cases_.size(); ++at)
      if (const std::int64_t n = compared[at].n == 0
                                     ? 0
                                     : largeSizeOf(at, compared[at], small, drivenFar.contains(at));
          n > compared[at].n) {
        large.push_back({at, n});
        both.insert(both.end(), {{at, compared[at].n}, {at, n}});
      } else {
        verdict_.answer({cases_[at].name, kAtLargeSizes}, Answer::moot("they would show no more"));
      }
    PairedCounts blocks(Measure::Instructions, instruments_.quick(), cases_, budget_);
    blocks.count(both);
    for (CountWish* wish : startingToRise(large, compared, blocks)) {
      wish->n = std::max(wish->n, largeSizeOf(wish->subject, compared[wish->subject], small, true));
      both.push_back(*wish);
    }
    blocks.count(both);
    for (const CountWish& wish : large) lookIntoFailures(blocks, wish.subject);
    if (result_.fault) return;
    std::erase_if(both, [&](const CountWish& wish) {
      return std::ranges::any_of(kSides, [&](Side side) {
        const auto& sizes = blocks.ladder(side, wish.subject).sizes;
        return !sizes.contains(wish.n) || sizes.at(wish.n).cutShort;
      });
    });
    PairedCounts bytes(Measure::Bytes, instruments_.bytes, cases_, budget_);
    bytes.count(both);

    std::vector<std::pair<PlacedChange, std::int64_t>> moved;
    for (const auto& [at, n, seeds] : large) {
      if (blocks.firstRatio(at, n)) result_.largestSize = std::max(result_.largestSize, n);
      if (std::ranges::any_of(both, [&](auto& one) { return one.subject == at && one.n == n; }))
        result_.largeRuns.push_back({cases_[at], n, blocks.firstRatio(at, n).value_or(1)});
      for (const PairedCounts* counts : {&blocks, &bytes}) {
        verdict_.answer({cases_[at].name, kAtLargeSizes}, counts->completeness(at));
        if (const auto change = changeWithSize(*counts, at, {compared[at].n, n}))
          moved.emplace_back(placed(*change, *counts, blocks, at, instruments_), compared[at].n);
      }
    }
    std::ranges::stable_sort(moved, outranks, [](const auto& one) -> auto& { return one.first; });
    for (auto& [change, from] : moved) {
      change.question = {change.subject.name, kAtLargeSizes};
      if (!isNoNews(change, result_.changes, instruments_.tolerance)) grow(change, from);
    }
  }

  /// If one run at the large size is past the tolerance, and as much again past the small size. The
  /// counters may see only a part of the work, so they are believed only about what the size adds.
  std::optional<CostChange> changeWithSize(const PairedCounts& counts, std::size_t at,
                                           Interval sizes) const {
    const double ratio = counts.firstRatio(at, sizes.high).value_or(1);
    const double added = ratio / counts.firstRatio(at, sizes.low).value_or(1);
    const double step = 1 + instruments_.tolerance;
    if (std::min(ratio, added) <= step && std::max(ratio, added) >= 1 / step) return std::nullopt;
    return CostChange{.measure = counts.measure(),
                      .effect = ratio > 1 ? Effect::Worse : Effect::Better,
                      .n = sizes.high,
                      .amount = forBoth([&](Side side) {
                        return counts.ladder(side, at).sizes.at(sizes.high).mean();
                      }),
                      .ratio = {ratio}};
  }

  /// The result takes the place of what was known of that case, unless it shows less.
  void grow(const PlacedChange& change, std::int64_t from) {
    budget_.progress("growing " + change.subject.name);
    grown_.emplace(change.subject.name, change.measure);
    Judged found = grown(change, from, instruments_, budget_);
    const auto known = std::ranges::find_if(result_.changes, [&](const PlacedChange& other) {
      return other.subject.name == change.subject.name && other.measure == change.measure &&
             other.direction() == change.direction();
    });
    const bool isDecided = known != result_.changes.end() && known->effect >= Effect::Better;
    if (!isDecided || change.n > from) verdict_.answer(change.question, found.answer);
    if (!found.change || found.change->effect != change.effect) return;
    result_.largestSize = std::max(result_.largestSize, found.change->n);
    if (known == result_.changes.end())
      result_.changes.push_back(std::move(*found.change));
    else if (found.change->n > known->n && (found.change->ratio.value > known->ratio.value) ==
                                               (change.direction() == Direction::Up))
      *known = std::move(*found.change);
  }

  void growTheLeaders() {
    for (const PlacedChange& leader : groupedByCause(result_.changes))
      // What only Callgrind could count is too slow to count at a larger size.
      if (leader.effect >= Effect::Better &&
          !grown_.contains({leader.subject.name, leader.measure}) &&
          (leader.measure == Measure::Bytes || leader.withoutLibrary))
        grow(leader, leader.n);
  }

  const Instruments& instruments_;
  std::vector<NamedCase> cases_;
  const Budget& budget_;
  Verdict& verdict_;
  std::set<std::pair<std::string, Measure>> grown_;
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
