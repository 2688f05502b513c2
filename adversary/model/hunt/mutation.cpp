#include "adversary/model/hunt/mutation.hpp"

#include "adversary/model/hunt/tuning.hpp"

#include <algorithm>

namespace luaadv {
namespace {

enum class Mutation : std::uint8_t { AddLoop, DropLoop, SwapLoops, Turns, Body, Assignment };
/// One is drawn for each change. Keys decide most, and a program has to grow before it can shrink.
constexpr std::array kMutations = {Mutation::AddLoop,    Mutation::AddLoop,    Mutation::DropLoop,
                                   Mutation::SwapLoops,  Mutation::Turns,      Mutation::Body,
                                   Mutation::Assignment, Mutation::Assignment, Mutation::Assignment,
                                   Mutation::Assignment};

enum class Tweak : std::uint8_t { Flip, Style, Stride, Offset, Replace, Nudge };
/// For one assignment. A nudge is there twice, since it is the one that keeps what works.
constexpr std::array kTweaks = {Tweak::Flip,    Tweak::Style, Tweak::Stride, Tweak::Offset,
                                Tweak::Replace, Tweak::Nudge, Tweak::Nudge};

constexpr std::array kKeyStyles = {KeyStyle::Integer, KeyStyle::Fraction, KeyStyle::String};

/// Sorts the loops by their keys, and gives each the next block of 1, 2, 3..., in its own
/// direction.
void tileIntoPermutation(Program& program) {
  std::vector<Loop*> blocks;
  for (Loop& loop : program) {
    loop.body.resize(1);
    blocks.push_back(&loop);
  }
  const auto lowestKey = [](const Loop* loop) {
    const Assignment& only = loop->body[0];
    return (only.stride.plus < 0 ? only.offset + -1 * loop->turns : only.offset).at(kOrderingSize);
  };
  std::ranges::stable_sort(blocks, {}, lowestKey);
  Affine covered;
  for (Loop* loop : blocks) {
    Assignment& only = loop->body[0];
    only = only.stride.plus < 0 ? Assignment{{0, -1}, covered + loop->turns + Affine{0, 1}}
                                : Assignment{{0, 1}, covered};
    covered = covered + loop->turns;
  }
}

/// Makes one random change. It knows what a table tells apart (which range a key lies in, whether a
/// part is just full, whether a delete meets an insert), but no sequence that is slow.
class Mutator {
public:
  Mutator(Program& program, const Game& game, Random& random)
      : program_(program), game_(game), random_(random) {}

  void mutate() {
    const Mutation mutation = program_.empty() ? Mutation::AddLoop : random_.pick(kMutations);
    if (mutation == Mutation::AddLoop) return addLoop();
    Loop& loop = random_.pick(program_);
    if (mutation == Mutation::DropLoop) {
      if (program_.size() > 1) program_.erase(program_.begin() + (&loop - program_.data()));
    } else if (mutation == Mutation::SwapLoops) {
      std::swap(loop, random_.pick(program_));
    } else if (mutation == Mutation::Turns) {
      loop.turns = random_.chance(kFreshTurnsChance) ? someTurns() : nudged(loop.turns);
    } else if (mutation == Mutation::Body) {
      changeBody(loop.body);
    } else {
      changeAssignment(random_.pick(loop.body));
    }
  }

private:
  Affine nudged(Affine value) {
    constexpr double kEvenOdds = 0.5;
    const std::int64_t step = random_.chance(kEvenOdds) ? 1 : -1;
    (random_.chance(kNudgeByNChance) ? value.perN : value.plus) += step;
    return value;
  }
  Affine someTurns() {
    if (random_.chance(kShortLoopChance)) return {0, kShortLoopTurns.draw(random_)};
    return {random_.chance(kExactlyNTurnsChance)
                ? 1
                : random_.between(1, random_.between(2, kMostTurnsPerN)),
            random_.chance(kWholeTurnsChance) ? 0 : kOffByOne.draw(random_)};
  }
  std::int64_t somePowerOfTwo() { return std::int64_t{1} << kPowerBits.draw(random_); }
  Affine someStride() {
    if (game_.cost == Cost::Probes && random_.chance(kWideStrideChance))
      return random_.chance(kStrideInNChance)
                 ? Affine{kStridesPerN.draw(random_), kOffByOne.draw(random_)}
                 : Affine{0, somePowerOfTwo() >> kStrideShift};
    constexpr std::array<std::int64_t, 2> kUnitStrides = {-1, 1};
    return {0, random_.chance(kUnitStrideChance) ? random_.pick(kUnitStrides)
                                                 : kOtherStrides.draw(random_)};
  }
  Affine someOffset() {
    if (game_.cost == Cost::Probes && random_.chance(kHugeOffsetChance))
      return {0, somePowerOfTwo() << kOffsetShift};
    if (random_.chance(kNoOffsetChance)) return {};
    return {(random_.chance(kNearOffsetChance) ? kNearOffsets : kFarOffsets).draw(random_),
            random_.chance(kWholeOffsetChance) ? 0 : kOffsetSlips.draw(random_)};
  }

  /// Fresh, or made from one that is there already, so that loops come to share keys.
  Assignment someAssignment(const std::vector<Assignment>& siblings) {
    const bool deletes =
        random_.chance(siblings.empty() ? kFirstDeletesChance : kLaterDeletesChance);
    if (program_.empty() || random_.chance(kFreshAssignmentChance))
      return {someStride(), someOffset(),
              random_.chance(kIntegerKeyChance) ? KeyStyle::Integer : random_.pick(kKeyStyles),
              deletes};
    const Loop& source = random_.pick(program_);
    Assignment copy = random_.pick(
        siblings.empty() || random_.chance(kCopyFromAnyLoopChance) ? source.body : siblings);
    if (random_.chance(kContinueKeysChance))
      copy.offset = copy.offset + copy.stride.plus * source.turns;
    else if (random_.chance(kLagKeysChance))
      copy.offset.plus += kLags.draw(random_);
    copy.deletes = deletes;
    return copy;
  }

  void addLoop() {
    Loop loop{someTurns(), {}};
    do loop.body.push_back(someAssignment(loop.body));
    while (
        random_.chance(loop.body.size() == 1 ? kSecondAssignmentChance : kFurtherAssignmentChance));
    const std::int64_t position = random_.chance(kAppendLoopChance)
                                      ? std::ssize(program_)
                                      : random_.between(0, std::ssize(program_));
    program_.insert(program_.begin() + position, loop);
  }

  void repeatOnOtherKeys(std::vector<Assignment>& body) {
    std::vector<Assignment> copy = body;
    const Affine stride = someStride();
    const Affine shift = someOffset() + -1 * body[0].offset;
    for (Assignment& assignment : copy) {
      assignment.stride = stride;
      assignment.offset = assignment.offset + shift;
    }
    body.insert(body.begin() + random_.between(0, std::ssize(body)), copy.begin(), copy.end());
  }

  void changeBody(std::vector<Assignment>& body) {
    if (2 * body.size() <= kLongestBody && random_.chance(kRepeatBodyChance)) {
      repeatOnOtherKeys(body);
    } else if (body.size() > 1 && random_.chance(kDropAssignmentChance)) {
      body.erase(body.begin() + random_.between(0, std::ssize(body) - 1));
    } else {
      const Assignment added = someAssignment(body);
      body.insert(body.begin() + random_.between(0, std::ssize(body)), added);
    }
  }

  void changeAssignment(Assignment& assignment) {
    switch (random_.pick(kTweaks)) {
    case Tweak::Flip: assignment.deletes = !assignment.deletes; break;
    case Tweak::Style: assignment.style = random_.pick(kKeyStyles); break;
    case Tweak::Stride: assignment.stride = someStride(); break;
    case Tweak::Offset: assignment.offset = someOffset(); break;
    case Tweak::Replace: assignment = someAssignment({}); break;
    case Tweak::Nudge: assignment.offset = nudged(assignment.offset);
    }
  }

  Program& program_;
  const Game& game_;
  Random& random_;
};

} // namespace

Program repaired(Program program, const Game& game) {
  std::erase_if(program, [](const Loop& loop) { return loop.body.empty(); });
  program.resize(std::min(program.size(), kMostLoops));
  for (Loop& loop : program) {
    loop.turns.perN = std::clamp<std::int64_t>(loop.turns.perN, 0, kMostTurnsPerN);
    loop.turns.plus = std::clamp<std::int64_t>(
        loop.turns.plus, loop.turns.perN == 0 ? 1 : kExtraTurns.low, kExtraTurns.high);
    loop.body.resize(std::min(loop.body.size(), kLongestBody));
    for (Assignment& assignment : loop.body) {
      assignment.offset.perN =
          std::clamp(assignment.offset.perN, -kFarthestOffsetPerN, kFarthestOffsetPerN);
      assignment.offset.plus =
          std::clamp(assignment.offset.plus, -kLargestPortableInteger / kOffsetShareOfPortable,
                     kLargestPortableInteger / kOffsetShareOfPortable);
      const bool large = assignment.stride.perN != 0 ||
                         std::abs(assignment.stride.plus) > kWidestStringStride ||
                         std::abs(assignment.offset.plus) > kFarthestStringOffset;
      if (large && assignment.style == KeyStyle::String) assignment.style = KeyStyle::Integer;
      if (game.space != Space::Churn) assignment.deletes = false;
    }
  }
  if (game.space == Space::Permutation) tileIntoPermutation(program);
  return program;
}

Program mutated(Program parent, const Game& game, Random& random) {
  do Mutator(parent, game, random).mutate();
  while (random.chance(kAnotherChangeChance));
  return repaired(std::move(parent), game);
}

} // namespace luaadv
