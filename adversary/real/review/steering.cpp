// As in PerfFuzz, each basic block has a champion: the program that has run it most often for each
// of its own statements. A block that is run for the first time gets one too, so this is also a
// search for coverage. What steers it is which champions are bred from: those in a function with a
// changed line that has yet to run, those of the changed lines, and the suspects so far.
//
// Every program starts at a small size, where thousands run in a second. A few go on to larger
// ones.

#include "adversary/real/review/steering.hpp"

#include "adversary/programs/mutation.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

/// A request then costs little beside its programs, even where it needs a process of its own.
constexpr std::size_t kProgramsPerRequest = 256;
/// Tables are just full at the powers of two. A patch may have its own such sizes anywhere between.
constexpr std::array<std::int64_t, 3> kFullSizes = {16, 16, 32};
constexpr Interval kOtherSizes{8, 40};
constexpr double kFullSizeChance = 0.6;
/// One program in so many goes on to eight times its size, so each step up gets a third of the time
/// of the one below. A suspect always does, and none that is expected to take more than this.
constexpr std::int64_t kSizeStep = 8;
constexpr double kStepUpChance = 1.0 / 24;
constexpr double kMostInstructionsBred = 2e7;
/// A statement that costs more is taken to cost in proportion to n.
constexpr double kPlainStatementInstructions = 600;
/// A champion has to be beaten by this factor, as in counters.c.
constexpr double kChampionStep = 1.25;
/// And a suspect by this, since each costs two more runs.
constexpr double kSuspectStep = 1.05;
/// Each is run again before it is believed.
constexpr std::size_t kMostCrashesKept = 8;

enum class Parent : std::uint8_t { None, NearUnrun, Changed, Suspect, Any };
/// One is drawn for each child. Where there is no such parent, it starts from nothing.
constexpr std::array kParents = {Parent::None,      Parent::None,    Parent::NearUnrun,
                                 Parent::NearUnrun, Parent::Changed, Parent::Changed,
                                 Parent::Suspect,   Parent::Any};

/// How many times dearer a statement is expected to be after a step up.
double steepnessOf(const ProgramAtSize& sized, const BlockReport& run) {
  const double each =
      static_cast<double>(run.instructions) / static_cast<double>(sized.statements());
  return std::clamp<double>(each / kPlainStatementInstructions, 1, kSizeStep);
}

void stepUp(const ProgramAtSize& sized, const PairedRun& run, std::vector<ProgramAtSize>& larger) {
  if (run.outcome == PairedRun::Outcome::Compared &&
      static_cast<double>(run.patched.instructions) * kSizeStep * steepnessOf(sized, run.patched) <=
          kMostInstructionsBred)
    larger.push_back({sized.program, kSizeStep * sized.n});
}

class Steering {
public:
  Steering(const Instruments& instruments, PatchCoverage coverage, const Repertoire& repertoire,
           const Budget& budget)
      : instruments_(instruments), coverage_(std::move(coverage)), repertoire_(repertoire),
        budget_(budget), random_(budget.seed),
        champions_(instruments.blocks.patched->map().blocks.size()) {}

  Steered run() && {
    parallelFor(budget_.jobs, budget_.jobs, [&](std::size_t thread) {
      PairedRunner runner(instruments_.blocks, 1 + thread); // Suspects are examined under seed 0.
      std::vector<ProgramAtSize> batch;
      while (fill(batch)) {
        const std::vector<PairedRun> runs = runner.run(batch);
        const std::vector<ProgramAtSize> promising = learn(batch, runs);
        batch = someLarger(batch, runs);
        keepSuspects(promising, runner.runStrictly(promising), batch);
      }
    });
    for (auto& [key, suspect] : suspects_) result_.suspects.push_back(std::move(suspect));
    std::ranges::stable_sort(result_.suspects, std::greater{}, &PatchSuspect::ratio);
    return std::move(result_);
  }

private:
  struct Champion {
    double perStatement = 0;
    std::shared_ptr<const Program> program;
  };

  /// The blocks whose champions can be parents of each kind.
  void aim() {
    coverage_.update(instruments_.blocks);
    const auto& blocks = instruments_.blocks.patched->map().blocks;
    std::set<std::string_view> withUnrunLines;
    pools_ = {};
    const auto offer = [&](Parent kind, std::uint32_t block) {
      if (champions_[block].program) pools_[kind].push_back(block);
    };
    for (const ChangedLine& line : coverage_.lines)
      for (const std::uint32_t block :
           line.side == Side::Patched ? line.blocks : std::vector<std::uint32_t>()) {
        offer(Parent::Changed, block);
        if (line.execution != Execution::Measured) withUnrunLines.insert(blocks[block].function);
      }
    const bool hasNoLines = !pools_.contains(Parent::Changed);
    for (const std::vector<std::uint32_t>& function : coverage_.functions) {
      const bool near = withUnrunLines.contains(blocks[function[0]].function);
      for (const std::uint32_t block : function) {
        if (near || withUnrunLines.empty()) offer(Parent::NearUnrun, block);
        if (hasNoLines) offer(Parent::Changed, block);
      }
    }
  }

  Program someParent() {
    const Parent kind = random_.pick(kParents);
    if (kind == Parent::Suspect && !suspects_.empty())
      return std::next(suspects_.begin(), random_.between(0, std::ssize(suspects_) - 1))
          ->second.sized.program;
    if (kind == Parent::Any && !reached_.empty())
      return *champions_[random_.pick(reached_)].program;
    if (pools_.contains(kind)) return *champions_[random_.pick(pools_[kind])].program;
    Program fresh = mutated({}, repertoire_, random_);
    if (random_.chance(kEvenOdds)) fresh.insert(fresh.begin(), Loop{{1, 0}, {Action{}}});
    return fresh;
  }

  bool fill(std::vector<ProgramAtSize>& batch) {
    const std::scoped_lock lock(mutex_);
    if (budget_.spent(bred_)) return false;
    aim();
    while (batch.size() < kProgramsPerRequest) {
      Program child = mutated(someParent(), repertoire_, random_);
      if (operationsPerN(child) == 0) continue;
      batch.push_back({std::move(child), random_.chance(kFullSizeChance)
                                             ? random_.pick(kFullSizes)
                                             : kOtherSizes.draw(random_)});
    }
    bred_ += batch.size();
    budget_.progress("hunting: " + grouped(result_.programs) + " programs, " +
                     grouped(coverage_.linesRun()) + " of " + grouped(coverage_.lines.size()) +
                     " changed lines run");
    return true;
  }

  void crown(const ProgramAtSize& sized, const BlockReport& report) {
    std::shared_ptr<const Program> program;
    for (const auto& [block, count] : report.counts) {
      Champion& champion = champions_[block];
      const double each = static_cast<double>(count) / static_cast<double>(sized.statements());
      if (each <= kChampionStep * champion.perStatement) continue;
      if (!champion.program) reached_.push_back(block);
      if (!program) program = std::make_shared<Program>(sized.program);
      champion = {each, program};
    }
  }

  /// One suspect is kept for each block that takes most of a program's time.
  bool beatsItsSuspect(const PairedRun& run, Measure kind) const {
    const auto kept = suspects_.find({kind, run.patched.hottest});
    return run.ratio(kind) > (kept == suspects_.end() ? 1 + instruments_.tolerance
                                                      : kSuspectStep * kept->second.ratio);
  }

  /// Gives the programs that may be new suspects.
  std::vector<ProgramAtSize> learn(const std::vector<ProgramAtSize>& batch,
                                   const std::vector<PairedRun>& runs) {
    const std::scoped_lock lock(mutex_);
    std::vector<ProgramAtSize> promising;
    for (std::size_t at = 0; at < batch.size(); ++at) {
      const PairedRun& run = runs[at];
      crown(batch[at], run.patched);
      if (run.outcome == PairedRun::Outcome::Crashed && result_.crashes.size() < kMostCrashesKept)
        result_.crashes.push_back(batch[at]);
      if (run.outcome != PairedRun::Outcome::Compared) continue;
      ++result_.programs;
      result_.tried.add(batch[at].program);
      if (beatsItsSuspect(run, Measure::Instructions) || beatsItsSuspect(run, Measure::Bytes))
        promising.push_back(batch[at]);
    }
    return promising;
  }

  std::vector<ProgramAtSize> someLarger(const std::vector<ProgramAtSize>& batch,
                                        const std::vector<PairedRun>& runs) {
    const std::scoped_lock lock(mutex_);
    std::vector<ProgramAtSize> larger;
    for (std::size_t at = 0; at < batch.size(); ++at)
      if (random_.chance(kStepUpChance / std::pow(steepnessOf(batch[at], runs[at].patched), 2)))
        stepUp(batch[at], runs[at], larger);
    return larger;
  }

  void keepSuspects(const std::vector<ProgramAtSize>& promising, const std::vector<PairedRun>& runs,
                    std::vector<ProgramAtSize>& larger) {
    const std::scoped_lock lock(mutex_);
    for (std::size_t at = 0; at < runs.size(); ++at) {
      crown(promising[at], runs[at].patched);
      for (const Measure kind : {Measure::Instructions, Measure::Bytes})
        if (beatsItsSuspect(runs[at], kind)) {
          suspects_[{kind, runs[at].patched.hottest}] = {promising[at], kind, runs[at].ratio(kind)};
          stepUp(promising[at], runs[at], larger);
        }
    }
  }

  const Instruments& instruments_;
  PatchCoverage coverage_;
  const Repertoire& repertoire_;
  const Budget& budget_;

  std::mutex mutex_; ///< For all below, and for the coverage.
  Random random_;
  std::vector<Champion> champions_;
  std::vector<std::uint32_t> reached_;
  std::map<Parent, std::vector<std::uint32_t>> pools_;
  std::map<std::pair<Measure, std::uint32_t>, PatchSuspect> suspects_;
  std::uint64_t bred_ = 0;
  Steered result_;
};

} // namespace

Steered steer(const Instruments& instruments, PatchCoverage coverage, const Repertoire& repertoire,
              const Budget& budget) {
  return Steering(instruments, std::move(coverage), repertoire, budget).run();
}

} // namespace luaadv::real
