// A suspect has been slower once, under one seed. It becomes a finding only if it is so under
// several, has a cause of its own, has not merely moved, and after shrinking is still slower by the
// best counter that there is.

#include "adversary/real/review/hunt.hpp"

#include "adversary/programs/shrink.hpp"
#include "adversary/real/hunt/neighbourhood.hpp"
#include "adversary/real/hunt/stopwatch.hpp"
#include "adversary/real/review/growing.hpp"
#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace luaadv::real {
namespace {

/// Of counted work, for one finding.
constexpr double kShrinkingSeconds = 0.5;
/// The counters make nearly any statement worth trying, where a stopwatch wants assignments.
constexpr double kSteeredOtherVerbChance = 0.5;
/// A longer loop does what a larger n does, and would make every small program dear.
constexpr std::int64_t kSteeredTurnsPerN = 3;
/// The lengths of padding that long strings get beside those hinted at. The least keep them short.
constexpr std::array<std::int16_t, 6> kUsualPaddings = {0, 8, 24, 100, 100, 600};
constexpr std::int64_t kLongestPadding = 8192;
/// A plainer program has to keep the ratio to this power.
constexpr double kRatioKept = 0.75;
constexpr ShrinkEffort kSteeredShrinking{50, 0};
constexpr std::size_t kShrinkingBatch = 16;
/// Under Callgrind. A finding that needs more is given as the blocks counted it.
constexpr std::uint64_t kMostConfirmedInstructions = 20'000'000;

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

class Examination {
public:
  Examination(const Instruments& instruments, const Repertoire& repertoire,
              std::span<const PlacedChange> known, const Budget& budget, SteeredHunt& result)
      : instruments_(instruments), repertoire_(repertoire), budget_(budget),
        known_(known.begin(), known.end()), runner_(instruments.blocks, 0), result_(result) {}

  void examine(const Steered& steered) {
    budget_.progress("examining what the hunt found");
    for (const ProgramAtSize& sized : steered.crashes)
      if (!result_.fault) examineCrash(sized);
    if (result_.fault) return;
    const auto looks = firstLooks(steered.suspects);
    for (std::size_t at = 0; at < looks.size(); ++at)
      if (budget_.expired())
        ++result_.unexamined;
      else if (looks[at] && !isNoNews(*looks[at], known_, instruments_.tolerance))
        examine(steered.suspects[at], *looks[at]);
    holdToCallgrind();
  }

private:
  /// Nothing for a suspect that is no worse under another seed, or cannot be counted.
  std::vector<std::optional<PlacedChange>> firstLooks(std::span<const PatchSuspect> suspects) {
    std::vector<NamedCase> cases;
    std::vector<CountWish> wishes;
    std::vector<CountWish> ofBytes;
    for (const PatchSuspect& suspect : suspects) {
      const auto [subject, n] = caseOf(suspect.sized);
      wishes.push_back({cases.size(), n});
      if (suspect.kind == Measure::Bytes) ofBytes.push_back(wishes.back());
      cases.push_back(subject);
    }
    PairedCounts blocks(Measure::Instructions, instruments_.quick(), cases, budget_);
    PairedCounts bytes(Measure::Bytes, instruments_.bytes, cases, budget_);
    blocks.count(wishes);
    bytes.count(ofBytes);
    return mapped(wishes, [&](const CountWish& wish) -> std::optional<PlacedChange> {
      const PatchSuspect& suspect = suspects[wish.subject];
      const PairedCounts& counts = suspect.kind == Measure::Bytes ? bytes : blocks;
      const auto ratio = counts.firstRatio(wish.subject, wish.n);
      if (!ratio) ++result_.unexamined;
      // A small table's bytes are a trifle, though a larger one's may not be.
      if (!ratio || (suspect.kind != Measure::Bytes && *ratio <= 1 + instruments_.tolerance))
        return std::nullopt;
      const auto amount = forBoth(
          [&](Side side) { return counts.ladder(side, wish.subject).sizes.at(wish.n).mean(); });
      PlacedChange change =
          placed({.measure = suspect.kind,
                  .effect = Effect::Worse,
                  .n = wish.n,
                  .amount = amount,
                  .ratio = {suspect.kind == Measure::Bytes ? suspect.ratio : *ratio}},
                 counts, blocks, wish.subject, instruments_);
      change.isOrdinary = isOrdinary(suspect.sized.program);
      return change;
    });
  }

  void examine(const PatchSuspect& suspect, PlacedChange look) {
    const PatchSuspect plain = shrunk(suspect);
    if (plain.ratio <= 1 + instruments_.tolerance ||
        !tried_.emplace(caseOf(plain.sized).subject.text, plain.kind).second)
      return;
    const Neighbourhood neighbourhood = neighbourhoodOf(plain.sized);
    if (!isNewlySlow(neighbourhood, runner_.runStrictly(neighbourhood.members), plain.kind,
                     instruments_.tolerance)) {
      ++result_.moved;
      return;
    }
    const auto [subject, n] = caseOf(plain.sized);
    look.subject = subject;
    look.subject.name = freshName();
    look.n = std::max(n, plain.kind == Measure::Bytes ? kCorpusCounting.largest : 0);
    look.question = {kHunt};
    look.isOrdinary = isOrdinary(plain.sized.program);
    const Judged found = grown(look, n, instruments_, budget_);
    if (!found.change || found.change->effect != Effect::Worse) {
      if (found.answer.is(Outcome::Open)) ++result_.unexamined;
    } else if (!isNoNews(*found.change, known_, instruments_.tolerance)) {
      known_.push_back(*found.change);
      result_.findings.push_back(*found.change);
    }
  }

  /// Gives the plainest program that `holds` is true of.
  Program shrunkWhile(ProgramAtSize sized, const std::function<bool(const PairedRun&)>& holds) {
    const Budget allowed = budget_.counted().lasting(kShrinkingSeconds);
    shrinkFully(sized.program, repertoire_, kSteeredShrinking, kShrinkingBatch, allowed,
                [&](std::span<const Program> programs) {
                  const std::vector<PairedRun> runs = runner_.runStrictly(mapped(
                      programs, [&](const Program& one) { return ProgramAtSize{one, sized.n}; }));
                  allowed.charge(2 * typicalSeconds(runs) + 2 * verifying::kTypicalStartSeconds);
                  const auto first = std::ranges::find_if(runs, holds);
                  if (first == runs.end()) return false;
                  sized.program = programs[static_cast<std::size_t>(first - runs.begin())];
                  return true;
                });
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
    for (std::int64_t& n = suspect.sized.n; n > kCorpusCounting.first; n /= 2) {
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

  void holdToCallgrind() {
    if (instruments_.callgrind.base == nullptr) return;
    std::vector<PlacedChange>& findings = result_.findings;
    const auto cases = mapped(findings, &PlacedChange::subject);
    std::vector<CountWish> wishes;
    std::vector<Ratio> estimates;
    for (std::size_t at = 0; at < findings.size(); ++at)
      if (findings[at].withoutLibrary &&
          findings[at].amount.patched <= kMostConfirmedInstructions) {
        wishes.push_back({at, findings[at].n});
        estimates.push_back(findings[at].ratio);
      }
    PairedCounts exact(Measure::Instructions, instruments_.callgrind, cases, budget_);
    const auto opinions = secondOpinions(exact, wishes, estimates, instruments_.tolerance);
    for (auto wish = wishes.begin(); const auto& opinion : opinions) {
      PlacedChange& finding = findings[wish++->subject];
      if (!opinion) continue;
      if (opinion->answer.is(Outcome::Open)) ++result_.unexamined;
      finding.effect = Effect::None;
      if (!opinion->answer.is(Outcome::Failed)) continue;
      const Both<Growth> growth = finding.growth;
      static_cast<CostChange&>(finding) = opinion->changes[0];
      finding.growth = growth;
      finding.withoutLibrary = false;
    }
    std::erase_if(findings, [](const PlacedChange& one) { return one.effect != Effect::Worse; });
  }

  void examineCrash(ProgramAtSize sized) {
    sized.program = shrunkWhile(
        sized, [](const PairedRun& run) { return run.outcome == PairedRun::Outcome::Crashed; });
    const BredCase crash = caseOf(sized);
    result_.fault = faultOfCase(instruments_.plain, crash.subject, crash.n);
    if (!result_.fault) result_.crashes.push_back(crash);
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
  std::set<std::pair<std::string, Measure>> tried_;
  SteeredHunt& result_;
};

} // namespace

Repertoire repertoireOf(const Instruments& instruments, const Budget& budget) {
  std::vector<Verb> verbs = Stopwatch(instruments.plain.base, budget).availableVerbs();
  Repertoire repertoire = Repertoire::ofInterpreter(Space::Churn, verbs);
  repertoire.otherVerbChance = kSteeredOtherVerbChance;
  repertoire.limits.turnsPerN = kSteeredTurnsPerN;
  repertoire.hints = instruments.hints;
  repertoire.paddings.assign(kUsualPaddings.begin(), kUsualPaddings.end());
  for (const std::int64_t hint : instruments.hints)
    if (hint <= kLongestPadding) repertoire.paddings.push_back(static_cast<std::int16_t>(hint));
  return repertoire;
}

SteeredHunt huntBySteering(const Instruments& instruments, const PatchCoverage& coverage,
                           std::span<const PlacedChange> known, const Budget& breeding,
                           const Budget& budget) {
  const Repertoire repertoire = repertoireOf(instruments, budget);
  const Steered steered =
      steer(instruments.blocks, coverage.aim(), repertoire, instruments.tolerance, breeding);
  SteeredHunt result{.programs = steered.programs,
                     .largestSize = steered.largestSize,
                     .breedingSeconds = secondsSince(breeding.start),
                     .tried = steered.tried};
  Examination(instruments, repertoire, known, budget, result).examine(steered);
  return result;
}

} // namespace luaadv::real
