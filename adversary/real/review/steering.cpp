// As in PerfFuzz, each basic block has a champion: the program that has run it most often for each
// of its own statements. A block that is run for the first time gets one too, so this is also a
// search for coverage. What steers it is which champions are bred from: those in a function with a
// changed line that has yet to run, those of the changed lines, and the suspects so far.
//
// Every program starts at a small size, where thousands run in a second. A few go on to larger ones.

#include "adversary/real/review/steering.hpp"

#include "adversary/programs/mutation.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

#include <numeric>

namespace luaadv {
namespace {

/// A request then costs little beside its programs, even where it needs a process of its own.
constexpr std::size_t kProgramsPerRequest = 256;
/// Tables are just full at the powers of two. A patch may have its own such sizes anywhere between.
constexpr std::array<std::int64_t, 3> kFullSizes = {16, 32, 64};
constexpr Interval kOtherSizes{12, 96};
constexpr double kFullSizeChance = 0.6;
/// One program in so many goes on to eight times its size, so each step up gets a third of the time
/// of the one below. A suspect always does, and none that is expected to take more than this.
constexpr std::int64_t kSizeStep = 8;
constexpr double kStepUpChance = 1.0 / 24;
constexpr double kMostInstructionsBred = 3e7;
/// A statement that costs more is taken to cost in proportion to n.
constexpr double kPlainStatementInstructions = 600;
/// A champion has to be beaten by this factor, as in counters.c.
constexpr double kChampionStep = 1.25;
/// Each is run again before it is believed.
constexpr std::size_t kMostCrashesKept = 8;

enum class Parent : std::uint8_t { None, NearUnrun, Changed, Suspect, Any };
/// One is drawn for each child. Where there is no such parent, it starts from nothing.
constexpr std::array kParents = {Parent::None,      Parent::None,    Parent::NearUnrun,
                                 Parent::NearUnrun, Parent::Changed, Parent::Changed,
                                 Parent::Suspect,   Parent::Any};

class Steering {
public:
  Steering(const Instruments& instruments, PatchCoverage coverage, const Repertoire& repertoire,
           const Budget& budget)
      : instruments_(instruments), coverage_(std::move(coverage)), repertoire_(repertoire),
        budget_(budget), random_(budget.seed),
        champions_(instruments.blocks.patched->map().blocks.size()) {}

  Steered run() && {
    parallelFor(budget_.jobs, budget_.jobs, [&](std::size_t thread) {
      PairedRunner runner(instruments_.blocks, thread);
      std::vector<ProgramAtSize> batch;
      while (fill(batch)) batch = learn(batch, runner.run(batch));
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
      for (const std::uint32_t block : line.side == Side::Patched ? line.blocks : std::vector<std::uint32_t>()) {
        offer(Parent::Changed, block);
        if (!line.ran) withUnrunLines.insert(blocks[block].function);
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
    if (kind == Parent::Any && !reached_.empty()) return *champions_[random_.pick(reached_)].program;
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

  /// One suspect is kept for each block that takes most of a program's time. True if this is it.
  bool suspect(const ProgramAtSize& sized, const PairedRun& run, CostKind kind) {
    const double ratio = run.ratio(kind);
    if (ratio <= 1 + instruments_.tolerance) return false;
    PatchSuspect& kept = suspects_[{kind, run.patched.hottest}];
    if (ratio <= kept.ratio) return false;
    kept = {sized, kind, ratio};
    return true;
  }

  /// Gives the programs that are to be run again at a larger size.
  std::vector<ProgramAtSize> learn(const std::vector<ProgramAtSize>& batch,
                                  const std::vector<PairedRun>& runs) {
    const std::scoped_lock lock(mutex_);
    std::vector<ProgramAtSize> larger;
    for (std::size_t at = 0; at < batch.size(); ++at) {
      const ProgramAtSize& sized = batch[at];
      const PairedRun& run = runs[at];
      crown(sized, run.patched);
      if (run.outcome == PairedRun::Outcome::Crashed && result_.crashes.size() < kMostCrashesKept)
        result_.crashes.push_back(sized);
      if (run.outcome != PairedRun::Outcome::Compared) continue;
      ++result_.programs;
      result_.tried.add(sized.program);
      const bool slower = suspect(sized, run, CostKind::Instructions);
      const bool heavier = suspect(sized, run, CostKind::Bytes);
      const auto cost = static_cast<double>(run.instructions.patched);
      const double steepness =
          std::clamp<double>(cost / static_cast<double>(sized.statements()) / kPlainStatementInstructions, 1, kSizeStep);
      if (cost * kSizeStep * steepness <= kMostInstructionsBred &&
          (slower || heavier || random_.chance(kStepUpChance / (steepness * steepness))))
        larger.push_back({sized.program, kSizeStep * sized.n});
    }
    return larger;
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
  std::map<std::pair<CostKind, std::uint32_t>, PatchSuspect> suspects_;
  std::uint64_t bred_ = 0;
  Steered result_;
};

} // namespace

Steered steer(const Instruments& instruments, PatchCoverage coverage, const Repertoire& repertoire,
              const Budget& budget) {
  return Steering(instruments, std::move(coverage), repertoire, budget).run();
}

} // namespace luaadv
