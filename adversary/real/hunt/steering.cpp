// As in PerfFuzz, each basic block has a champion: the program that has run it most often for each
// of its own statements. A block that is run for the first time gets one too, so this is also a
// search for coverage. What steers it is which champions are bred from: those of the changed lines,
// those of the functions around them, and the suspects so far. As in AFL, a dear parent gets fewer
// children than a cheap one.
//
// Every program starts at a small size, where thousands run in a second. Some go on to a larger
// one: a size that the diff hints at, the size that their parent needed to reach its block, or any.
// One that reaches a new block at the patch, or is a new suspect, goes on at once to eight times
// its size. So a branch that only a large table takes is first turned, and then driven well past
// that point. Sizes are grouped by their power of eight, and each group gets the same work.

#include "adversary/real/hunt/steering.hpp"

#include "adversary/real/hunt/loop.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

namespace luaadv::real {
namespace {

/// Starting two processes then costs little beside their programs.
constexpr std::size_t kProgramsPerRequest = 512;
/// Tables are just full at the powers of two. A patch may have its own such sizes anywhere between.
constexpr std::array<std::int64_t, 3> kFullSizes = {16, 16, 32};
constexpr Interval kOtherSizes{8, 40};
constexpr double kFullSizeChance = 0.6;
constexpr std::int64_t kSizeStep = 8;
/// Without a hint, sizes go up to 16 or 32 times 8^4.
constexpr Interval kStepsUp{1, 4};
constexpr double kLargerChance = 0.25;
/// The larger sizes together get this much work for each unit at the small ones.
constexpr double kWorkAtLargerSizes = 0.5;
/// Of the programs that wait for a group of sizes. Later ones have learnt more.
constexpr std::size_t kMostWaiting = 64;
/// A request at larger sizes has programs of about so many statements together.
constexpr std::int64_t kStatementsPerRequest = 60'000;
/// A statement that costs more is taken to cost in proportion to n.
constexpr double kPlainStatementInstructions = 600;
/// No such program goes to a size at which it is expected to take more than this.
constexpr double kMostSteepInstructions = 2e7;
/// Shifts and `next` may run in assembly, where no counter would see a square or cut it short.
constexpr std::int64_t kLargestUncountedScan = 1024;
/// A champion has to be beaten by this factor, as in counters.c.
constexpr double kChampionStep = 1.25;
/// And a suspect by this, since each costs two more runs. The first has to beat 1 by as much.
constexpr double kSuspectStep = 1.05;
/// Each is run again before it is believed.
constexpr std::size_t kMostCrashesKept = 8;

enum class Parent : std::uint8_t { None, Near, Changed, Suspect, Any };
/// Their children share the time so. Where there is no such parent, a child starts from nothing.
constexpr std::array kParents = {Parent::None,    Parent::None,    Parent::Near,    Parent::Near,
                                 Parent::Changed, Parent::Changed, Parent::Suspect, Parent::Any};

/// One suspect is kept for each measure and each block that takes most of a program's time. Those
/// that are not ordinary cannot crowd out those that are.
using SuspectKey = std::tuple<Measure, std::uint32_t, bool>;
using Suspects = std::map<SuspectKey, PatchSuspect>;

/// What one request has shown.
struct Round {
  std::vector<ProgramAtSize> programs;
  std::vector<PairedRun> runs;
  Suspects suspects; ///< Those that beat the ones known when it began.
  double seconds = 0;
};

bool beats(double ratio, const Suspects& known, const SuspectKey& key) {
  const auto kept = known.find(key);
  return ratio > kSuspectStep * (kept == known.end() ? 1 : kept->second.ratio);
}

Round roundOf(const PairedRunner& runner, std::vector<ProgramAtSize> programs,
              const Suspects& known) {
  Round round{.runs = runner.run(programs)};
  Suspects promising;
  for (std::size_t at = 0; at < programs.size(); ++at)
    for (const Measure kind : {Measure::Instructions, Measure::Bytes}) {
      const double ratio = round.runs[at].ratio(kind);
      const SuspectKey key{kind, round.runs[at].patched.hottest, isOrdinary(programs[at].program)};
      if (beats(ratio, known, key) && beats(ratio, promising, key))
        promising[key] = {programs[at], kind, ratio};
    }
  const std::vector<PairedRun> again =
      runner.runStrictly(mapped(promising, [](const auto& one) { return one.second.sized; }));
  for (auto run = again.begin(); auto& [key, suspect] : promising)
    if (suspect.ratio = run++->ratio(suspect.kind); beats(suspect.ratio, known, key))
      round.suspects.emplace(key, std::move(suspect));
  round.programs = std::move(programs);
  round.seconds = typicalSeconds(round.runs) + 2 * typicalSeconds(again);
  return round;
}

bool mayScan(const Program& program) {
  return std::ranges::any_of(program, [](const Loop& loop) {
    return std::ranges::any_of(loop.body, [](const Action& action) {
      return specOf(action.verb).shifts || specOf(action.verb).part.cause == Cause::NextScan;
    });
  });
}

bool isSmall(std::int64_t n) { return n <= 2 * kOtherSizes.high; }

/// The chance that it is bred from when it is drawn, so that a dear program's children get no more
/// time than a cheap one's. They start at a small size.
double fertilityOf(const ProgramAtSize& sized, const PairedRun& run) {
  const double least = typicalSeconds(std::array<PairedRun, 1>{});
  const double shrinkage =
      std::min(static_cast<double>(kFullSizes.back()) / static_cast<double>(sized.n), 1.0);
  return least / (least + shrinkage * (typicalSeconds({&run, 1}) - least));
}

class CountedFeedback : public Feedback {
public:
  CountedFeedback(const BlockCounters& counters, const PatchAim& aim, const Repertoire& repertoire,
                  const Budget& budget)
      : counters_(counters), repertoire_(repertoire), budget_(budget),
        champions_(counters.patched->map().blocks.size()) {
    for (const std::uint32_t block : aim.near) champions_[block].place = Parent::Near;
    for (const std::uint32_t block : aim.changed.empty() ? aim.near : aim.changed)
      champions_[block].place = Parent::Changed;
  }

  Steered run(double tolerance) && {
    Breeder breeder(repertoire_, budget_.seed);
    runHunt(breeder, *this, budget_, budget_);
    for (auto& [key, suspect] : suspects_)
      if (suspect.ratio > 1 + tolerance) result_.suspects.push_back(std::move(suspect));
    std::ranges::stable_sort(result_.suspects, std::greater{}, &PatchSuspect::ratio);
    return std::move(result_);
  }

  std::size_t batchSize() const override { return kProgramsPerRequest; }

  Breeder::Ancestry ancestry() override {
    return [this](Random& random) {
      const ProgramAtSize parent = someParent(random);
      const bool inherits = !isSmall(parent.n) && random.chance(kEvenOdds);
      return Candidate{.program = parent.program, .reach = inherits ? parent.n : someSize(random)};
    };
  }

  Task measure(Breeder::Brood brood) override {
    std::vector<ProgramAtSize> programs;
    std::vector<std::int64_t> goals;
    for (auto& [program, factor, reach] : brood.candidates) {
      programs.push_back({std::move(program), isSmall(reach) ? reach : kFullSizes.back()});
      goals.push_back(reach);
    }
    return taskFor(std::move(programs), [this, goals](const Round& round) {
      spentOnSmall_ += round.seconds;
      for (std::size_t at = 0; at < goals.size(); ++at)
        if (!isSmall(goals[at])) enlarge(round.programs[at], round.runs[at], goals[at], Turn::Last);
    });
  }

  Task followUp() override {
    double spent = 0;
    SizeGroup* poorest = nullptr;
    for (auto& [power, group] : groups_) {
      spent += group.seconds;
      if (!group.waiting.empty() && (poorest == nullptr || group.seconds < poorest->seconds))
        poorest = &group;
    }
    if (poorest == nullptr || spent >= kWorkAtLargerSizes * spentOnSmall_) return {};
    std::vector<ProgramAtSize> programs;
    std::int64_t statements = 0;
    for (auto& waiting = poorest->waiting; !waiting.empty() && statements < kStatementsPerRequest;
         waiting.pop_front())
      statements += programs.emplace_back(std::move(waiting.front())).statements();
    // Until its lesson comes, it is taken to cost what plain statements do.
    const auto guess =
        static_cast<std::uint64_t>(kPlainStatementInstructions * static_cast<double>(statements));
    const double advance = typicalSeconds(std::array{PairedRun{.instructions = {guess, 0}}});
    poorest->seconds += advance;
    return taskFor(std::move(programs), [poorest, advance](const Round& round) {
      poorest->seconds += round.seconds - advance;
    });
  }

private:
  struct Champion {
    Parent place = Parent::Any;
    double perStatement = 0;
    std::shared_ptr<const Program> program;
    double fertility = 1;
    std::int64_t leastSize = 0; ///< At which the block has run.
  };
  struct SizeGroup {
    std::deque<ProgramAtSize> waiting;
    double seconds = 0;
  };
  enum class Turn : std::uint8_t { First, Last };

  Task taskFor(std::vector<ProgramAtSize> programs, std::function<void(const Round&)> also) {
    // Suspects are examined under seed 0.
    return [this, asked = std::move(programs), then = std::move(also), known = suspects_,
            runner = PairedRunner(counters_, ++requests_)](std::size_t) -> Lesson {
      return [this, then, round = roundOf(runner, asked, known)] {
        learn(round);
        then(round);
      };
    };
  }

  ProgramAtSize someParent(Random& random) {
    for (;;) {
      const Parent kind = random.pick(kParents);
      if (kind == Parent::Suspect && !suspects_.empty()) {
        const auto& [key, suspect] =
            *std::next(suspects_.begin(), random.between(0, std::ssize(suspects_) - 1));
        if (random.chance(fertilityOfSuspects_.at(key))) return suspect.sized;
      } else if (!pools_.contains(kind)) {
        return {};
      } else if (const Champion& champion = champions_[random.pick(pools_[kind])];
                 random.chance(champion.fertility)) {
        return {*champion.program, champion.leastSize};
      }
    }
  }

  std::int64_t someSize(Random& random) const {
    const std::int64_t small =
        random.chance(kFullSizeChance) ? random.pick(kFullSizes) : kOtherSizes.draw(random);
    if (!random.chance(kLargerChance)) return small;
    if (!repertoire_.hints.empty() && random.chance(kEvenOdds))
      if (const std::int64_t hint = random.pick(repertoire_.hints); hint <= kLargestBredSize / 2)
        return std::max((hint << random.between(0, 1)) + random.between(0, 1), kOtherSizes.low);
    return small * std::llround(std::pow(kSizeStep, kStepsUp.draw(random)));
  }

  void enlarge(const ProgramAtSize& sized, const PairedRun& run, std::int64_t n, Turn turn) {
    const auto instructions = static_cast<double>(run.instructions.patched);
    const double factor = static_cast<double>(n) / static_cast<double>(sized.n);
    const bool isSteep =
        instructions > kPlainStatementInstructions * static_cast<double>(sized.statements());
    const bool mayHideASquare = !counters_.patched->seesTheInterpreter() && mayScan(sized.program);
    if (run.outcome != PairedRun::Outcome::Compared ||
        n > (mayHideASquare ? kLargestUncountedScan : kLargestBredSize) ||
        (isSteep &&
         instructions * factor * std::min(factor, double{kSizeStep}) > kMostSteepInstructions))
      return;
    auto& waiting = groups_[std::lround(std::log2(n) / std::log2(kSizeStep))].waiting;
    if (turn == Turn::First)
      waiting.push_front({sized.program, n});
    else if (waiting.size() < kMostWaiting / 2)
      waiting.push_back({sized.program, n});
    if (waiting.size() > kMostWaiting) waiting.pop_back();
  }

  /// Whether it is the first to run some block at the patch.
  bool crown(const ProgramAtSize& sized, const PairedRun& run) {
    std::shared_ptr<const Program> program;
    bool isFirst = false;
    const auto statements = static_cast<double>(sized.statements());
    for (const auto& [block, count] : run.patched.counts) {
      Champion& champion = champions_[block];
      const double each = static_cast<double>(count) / statements;
      if (!champion.program) {
        pools_[Parent::Any].push_back(block);
        if (champion.place != Parent::Any) pools_[Parent::Near].push_back(block);
        if (champion.place == Parent::Changed) pools_[Parent::Changed].push_back(block);
        isFirst = isFirst || champion.place != Parent::Any;
        champion.leastSize = sized.n;
      }
      champion.leastSize = std::min(champion.leastSize, sized.n);
      if (each <= kChampionStep * champion.perStatement) continue;
      if (!program) program = std::make_shared<Program>(sized.program);
      champion.perStatement = each;
      champion.program = program;
      champion.fertility = fertilityOf(sized, run);
    }
    return isFirst;
  }

  void learn(const Round& round) {
    budget_.charge(round.seconds);
    for (std::size_t at = 0; at < round.runs.size(); ++at) {
      const ProgramAtSize& sized = round.programs[at];
      const PairedRun& run = round.runs[at];
      bool goesOn = crown(sized, run);
      if (run.outcome == PairedRun::Outcome::Crashed && result_.crashes.size() < kMostCrashesKept)
        result_.crashes.push_back(sized);
      if (run.outcome != PairedRun::Outcome::Compared) continue;
      ++result_.programs;
      result_.largestSize = std::max(result_.largestSize, sized.n);
      result_.tried.add(sized.program);
      for (const auto& [key, suspect] : round.suspects)
        if (suspect.sized.n == sized.n && suspect.sized.program == sized.program &&
            beats(suspect.ratio, suspects_, key)) {
          suspects_[key] = suspect;
          fertilityOfSuspects_[key] = fertilityOf(sized, run);
          goesOn = true;
        }
      if (goesOn) enlarge(sized, run, kSizeStep * sized.n, Turn::First);
    }
    budget_.progress("hunting: " + grouped(result_.programs) + " programs");
  }

  const BlockCounters& counters_;
  const Repertoire& repertoire_;
  const Budget& budget_;
  std::vector<Champion> champions_;
  std::map<Parent, std::vector<std::uint32_t>> pools_; ///< Blocks that have a champion.
  Suspects suspects_;
  std::map<SuspectKey, double> fertilityOfSuspects_;
  std::map<long, SizeGroup> groups_;
  double spentOnSmall_ = 0;
  std::size_t requests_ = 0;
  Steered result_;
};

} // namespace

Steered steer(const BlockCounters& counters, const PatchAim& aim, const Repertoire& repertoire,
              double tolerance, const Budget& budget) {
  return CountedFeedback(counters, aim, repertoire, budget).run(tolerance);
}

} // namespace luaadv::real
