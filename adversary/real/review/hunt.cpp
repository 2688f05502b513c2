// A suspect has been slower once, under one seed. It becomes a finding only if it is so under
// several, has a cause of its own, has not merely moved, and after shrinking is still slower by the
// best counter that there is.

#include "adversary/real/review/hunt.hpp"

#include "adversary/programs/shrink.hpp"
#include "adversary/real/hunt/stopwatch.hpp"
#include "adversary/real/review/neighbourhood.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace luaadv::real {
namespace {

/// A report has one screen.
constexpr std::size_t kMostFindings = 3;
/// Suspects are examined worst first: for this long if the verdict is known, and else all of them.
constexpr double kExaminingSeconds = 6;
constexpr double kShrinkingSeconds = 2;
/// The counters make nearly any statement worth trying, where a stopwatch wants assignments.
constexpr double kSteeredOtherVerbChance = 0.5;
/// A longer loop does what a larger n does, and would make every small program dear.
constexpr std::int64_t kSteeredTurnsPerN = 3;
/// A plainer program has to keep the ratio to this power.
constexpr double kRatioKept = 0.75;
constexpr ShrinkEffort kSteeredShrinking{50, 0};
constexpr std::size_t kShrinkingBatch = 16;
/// For six seeds under Callgrind. A finding that needs more is given as the blocks counted it.
constexpr std::uint64_t kMostConfirmedInstructions = 20'000'000;

/// As a case whose own size is a power of two.
struct BredCase {
  NamedCase subject;
  std::int64_t n = 0;
};

BredCase caseOf(const ProgramAtSize& sized) {
  const auto power = static_cast<std::int64_t>(std::bit_floor(static_cast<std::uint64_t>(sized.n)));
  const std::int64_t common = std::gcd(sized.n, power);
  const Fraction factor{static_cast<std::uint32_t>(sized.n / common),
                        static_cast<std::uint32_t>(power / common)};
  return {{.name = "a bred program",
           .text = programText(sized.program, {}, factor, power),
           .isOurs = true},
          power};
}

Repertoire repertoireOf(const Instruments& instruments, const Budget& budget) {
  std::vector<Verb> verbs = Stopwatch(instruments.plain.base, budget).availableVerbs();
  Repertoire repertoire = Repertoire::ofInterpreter(Space::Churn, verbs);
  repertoire.otherVerbChance = kSteeredOtherVerbChance;
  repertoire.limits.turnsPerN = kSteeredTurnsPerN;
  return repertoire;
}

class Examination {
public:
  Examination(const Instruments& instruments, const Repertoire& repertoire,
              std::span<const PlacedChange> known, const Budget& budget)
      : instruments_(instruments), repertoire_(repertoire), budget_(budget),
        known_(known.begin(), known.end()), runner_(instruments.blocks, 0), random_(budget.seed) {}

  void examine(const Steered& steered, SteeredHunt& result) {
    for (const ProgramAtSize& sized : steered.crashes)
      if (!result.fault) result.fault = crashOf(sized);
    const Budget examining = budget_.lasting(kExaminingSeconds);
    for (const PatchSuspect& suspect : steered.suspects) {
      if (result.fault || result.findings.size() == kMostFindings) return;
      const bool isWorseAlready = std::ranges::any_of(
          known_, [&](const PlacedChange& change) { return change.effect == Effect::Worse; });
      if (budget_.expired() || (isWorseAlready && examining.expired())) {
        ++result.unexamined;
        continue;
      }
      budget_.progress("examining what the hunt found");
      if (isNoNews(firstLook(suspect))) continue;
      const PatchSuspect plain = shrunk(suspect);
      if (plain.ratio <= 1 + instruments_.tolerance) continue;
      const Neighbourhood neighbourhood = neighbourhoodOf(plain.sized);
      if (!isNewlySlow(neighbourhood, runner_.runStrictly(neighbourhood.members), plain.kind,
                       instruments_.tolerance)) {
        ++result.moved;
        continue;
      }
      if (auto finding = confirmed(enlarged(plain), result)) {
        finding->subject.name = freshName();
        known_.push_back(*finding);
        result.findings.push_back(std::move(*finding));
      }
    }
  }

private:
  bool isNoNews(const std::optional<PlacedChange>& change) const {
    return !change || isAmongTheWorse(*change, known_);
  }

  /// Nothing if it is no slower under another seed.
  std::optional<PlacedChange> firstLook(const PatchSuspect& suspect) const {
    const auto [subject, n] = caseOf(suspect.sized);
    PairedCounts blocks(Measure::Instructions, instruments_.quick(), {&subject, 1}, budget_);
    blocks.count(std::array{CountWish{0, n}});
    const auto ratio = blocks.firstRatio(0, n);
    if (!ratio || (suspect.kind == Measure::Instructions && *ratio <= 1 + instruments_.tolerance))
      return std::nullopt;
    return placed({.measure = suspect.kind, .n = n, .ratio = {suspect.ratio}}, blocks, 0,
                  instruments_.patch);
  }

  /// Gives the plainest program that `holds` is true of.
  Program shrunkWhile(ProgramAtSize sized, const std::function<bool(const PairedRun&)>& holds) {
    const Budget allowed = budget_.lasting(std::min(kShrinkingSeconds, budget_.secondsLeft()));
    const auto adoptFirst = [&](std::span<const Program> programs) {
      for (; !programs.empty() && !allowed.expired();
           programs = programs.subspan(std::min(kShrinkingBatch, programs.size()))) {
        const auto batch = mapped(programs.first(std::min(kShrinkingBatch, programs.size())),
                                  [&](const Program& one) { return ProgramAtSize{one, sized.n}; });
        const std::vector<PairedRun> runs = runner_.runStrictly(batch);
        if (const auto first = std::ranges::find_if(runs, holds); first != runs.end()) {
          sized = batch[static_cast<std::size_t>(first - runs.begin())];
          return true;
        }
      }
      return false;
    };
    while (shrinkOnce(sized.program, repertoire_, kSteeredShrinking, random_, adoptFirst)) {
    }
    return sized.program;
  }

  double leastRatioOf(const PatchSuspect& suspect) const {
    return std::max(std::pow(suspect.ratio, kRatioKept), 1 + instruments_.tolerance);
  }

  /// Smaller sizes first, since they make the rest quick.
  PatchSuspect shrunk(PatchSuspect suspect) {
    const auto ratioAt = [&](std::int64_t n) {
      return runner_.runStrictly(std::array{ProgramAtSize{suspect.sized.program, n}})[0].ratio(
          suspect.kind);
    };
    for (std::int64_t& n = suspect.sized.n; n % 2 == 0 && n > kCorpusCounting.first; n /= 2) {
      const double ratio = ratioAt(n / 2);
      if (ratio < std::min(leastRatioOf(suspect), 2.0)) break;
      suspect.ratio = std::min(suspect.ratio, ratio);
    }
    suspect.sized.program = shrunkWhile(suspect.sized, [&](const PairedRun& run) {
      return run.ratio(suspect.kind) >= leastRatioOf(suspect);
    });
    suspect.ratio = ratioAt(suspect.sized.n);
    return suspect;
  }

  /// At the largest size at which it holds and is still quick to count.
  PatchSuspect enlarged(PatchSuspect suspect) {
    for (ProgramAtSize larger = suspect.sized; (larger.n *= 2) <= kCorpusCounting.largest;) {
      const PairedRun run = runner_.runStrictly({&larger, 1})[0];
      if (static_cast<double>(run.instructions.patched) > kCorpusCounting.mostEffort) break;
      if (run.ratio(suspect.kind) >= leastRatioOf(suspect)) suspect.sized = larger;
    }
    return suspect;
  }

  std::optional<PlacedChange> confirmed(const PatchSuspect& suspect, SteeredHunt& result) const {
    const auto [subject, n] = caseOf(suspect.sized);
    const double tolerance = instruments_.tolerance;
    const bool ofBytes = suspect.kind == Measure::Bytes;
    if (ofBytes && instruments_.bytes.base == nullptr) return std::nullopt;
    std::vector<CountWish> sizes;
    for (std::int64_t size = n; size >= kCorpusCounting.smallest; size /= 2)
      sizes.push_back({0, size});
    PairedCounts blocks(Measure::Instructions, instruments_.quick(), {&subject, 1}, budget_);
    PairedCounts bytes(Measure::Bytes, instruments_.bytes, {&subject, 1}, budget_);
    blocks.count(sizes);
    if (ofBytes) bytes.count(sizes);
    const auto worseBy = [&](PairedCounts& counts, const PairedCounts& located, std::int64_t size) {
      const Comparison compared = counts.compareAt({{0, size}}, tolerance)[0];
      if (compared.answer.is(Outcome::Open)) ++result.unexamined;
      return compared.answer.is(Outcome::Failed)
                 ? std::optional(placed(compared.changes[0], located, 0, instruments_.patch))
                 : std::nullopt;
    };
    auto change = worseBy(ofBytes ? bytes : blocks, blocks, n);
    if (isNoNews(change)) return std::nullopt;
    if (ofBytes || instruments_.callgrind.base == nullptr ||
        change->amount.patched > kMostConfirmedInstructions)
      return change;

    PairedCounts exact(Measure::Instructions, instruments_.callgrind, {&subject, 1}, budget_);
    auto exactly = worseBy(exact, exact, n);
    if (exactly) exactly->growth = change->growth;
    return exactly;
  }

  std::optional<Fault> crashOf(ProgramAtSize sized) {
    sized.program = shrunkWhile(
        sized, [](const PairedRun& run) { return run.outcome == PairedRun::Outcome::Crashed; });
    const auto [subject, n] = caseOf(sized);
    return faultOfCase(instruments_.plain, subject, n);
  }

  /// An earlier finding may have been given as a case.
  std::string freshName() const {
    for (int number = 1;; ++number)
      if (std::string name = "hunt-" + std::to_string(number); std::ranges::none_of(
              known_, [&](const PlacedChange& one) { return one.subject.name == name; }))
        return name;
  }

  const Instruments& instruments_;
  const Repertoire& repertoire_;
  const Budget& budget_;
  std::vector<PlacedChange> known_;
  PairedRunner runner_;
  Random random_;
};

} // namespace

SteeredHunt huntBySteering(const Instruments& instruments, const PatchCoverage& coverage,
                           std::span<const PlacedChange> known, const Budget& breeding,
                           const Budget& budget) {
  const Repertoire repertoire = repertoireOf(instruments, budget);
  const Steered steered = steer(instruments, coverage, repertoire, breeding);
  SteeredHunt result{.programs = steered.programs,
                     .breedingSeconds = secondsSince(breeding.start),
                     .tried = steered.tried};
  Examination(instruments, repertoire, known, budget).examine(steered, result);
  return result;
}

} // namespace luaadv::real
