#include "adversary/programs/mutation.hpp"

#include "adversary/programs/tuning.hpp"

#include <algorithm>

namespace luaadv::programs {
namespace {

enum class Mutation : std::uint8_t { AddLoop, DropLoop, SwapLoops, Turns, Body, Action };
/// One is drawn for each change. Keys decide most, and a program has to grow before it can shrink.
constexpr std::array kMutations = {Mutation::AddLoop,   Mutation::AddLoop, Mutation::DropLoop,
                                   Mutation::SwapLoops, Mutation::Turns,   Mutation::Body,
                                   Mutation::Action,    Mutation::Action,  Mutation::Action,
                                   Mutation::Action};

enum class Tweak : std::uint8_t { Flip, Style, Stride, Offset, Replace, Nudge };
/// For one assignment. A nudge is there twice, since it is the one that keeps what works.
constexpr std::array kTweaks = {Tweak::Flip,    Tweak::Style, Tweak::Stride, Tweak::Offset,
                                Tweak::Replace, Tweak::Nudge, Tweak::Nudge};

/// Sorts the loops by their keys, and gives each the next block of 1, 2, 3..., in its own
/// direction. Those that run for each level share the keys from w * p + 1 to 2 * w * p, which
/// covers w + 1 to w * n. Then one short loop has the keys up to w, and the others come after.
void tileIntoPermutation(Program& program) {
  std::int64_t width = 0;
  for (Loop& loop : program) {
    loop.body.resize(1);
    if (loop.turns.perN == 0) loop.unit = Unit::Size;
    if (loop.unit == Unit::Size) continue;
    loop.turns.plus = 0;
    width += loop.turns.perN;
  }
  const auto isShort = [](const Loop& loop) { return loop.turns.perN == 0; };
  if (width > 0 && std::ranges::none_of(program, isShort))
    program.insert(program.begin(), Loop{{0, 1}, {Action{}}});
  std::vector<Loop*> blocks;
  for (Loop& loop : program)
    if (width > 0 && &loop == &*std::ranges::find_if(program, isShort))
      loop = {{0, width}, {Action{}}};
    else
      blocks.push_back(&loop);
  const auto lowestKey = [](const Loop* loop) {
    const Action& only = loop->body[0];
    return (only.stride.plus < 0 ? only.offset + -1 * loop->turns : only.offset).at(kOrderingSize);
  };
  std::ranges::stable_sort(blocks, {}, lowestKey);
  std::array<Affine, 2> coveredByUnit = {Affine{width, 0}, Affine{width, 0}};
  for (Loop* loop : blocks) {
    Action& only = loop->body[0];
    Affine& covered = coveredByUnit[static_cast<std::size_t>(loop->unit)];
    only = only.stride.plus < 0 ? Action{{0, -1}, covered + loop->turns + Affine{0, 1}}
                                : Action{{0, 1}, covered};
    covered = covered + loop->turns;
  }
}

/// Such a statement in each turn of a loop would be quadratic whatever the table did. It gets a
/// loop of one turn, after the loop that it was in or, if it makes the table, before all.
void setApartWhatRunsOnce(Program& program) {
  using When = VerbSpec::When;
  const auto runsOnce = [](const Action& action) {
    return specOf(action.verb).when != When::EachTurn;
  };
  std::optional<Action> maker;
  for (std::size_t at = 0; at < program.size(); ++at) {
    std::vector<Action>& body = program[at].body;
    const auto found = std::ranges::find_if(body, runsOnce);
    if (found == body.end()) continue;
    const Action once = *found;
    std::erase_if(body, runsOnce);
    if (specOf(once.verb).when == When::First)
      maker = once;
    else
      program.insert(program.begin() + static_cast<std::ptrdiff_t>(++at), Loop{{0, 1}, {once}});
  }
  if (maker) program.insert(program.begin(), Loop{{0, 1}, {*maker}});
}

/// Makes one random change. It knows what a table tells apart (which range a key lies in, whether a
/// part is just full, whether a delete meets an insert), but no sequence that is slow.
class Mutator {
public:
  Mutator(Program& program, const Repertoire& repertoire, Random& random)
      : program_(program), repertoire_(repertoire), random_(random) {}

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
      changeAction(random_.pick(loop.body));
    }
  }

private:
  bool hasWideKeys() const { return repertoire_.wideStrideChance > 0; }
  /// For what only an interpreter's repertoire has.
  bool beyondModel(double chance) {
    return !repertoire_.otherVerbs.empty() && random_.chance(chance);
  }

  Affine nudged(Affine value) {
    const std::int64_t step = random_.chance(kEvenOdds) ? 1 : -1;
    (random_.chance(kNudgeByNChance) ? value.perN : value.plus) += step;
    return value;
  }
  Affine someTurns() {
    if (random_.chance(kShortLoopChance)) return {0, kShortLoopTurns.draw(random_)};
    if (repertoire_.hasShortfalls && random_.chance(kShortfallChance))
      return {1, -random_.pick(kShortfalls)};
    return {random_.chance(kExactlyNTurnsChance)
                ? 1
                : random_.between(1, random_.between(2, kMostTurnsPerN)),
            random_.chance(kWholeTurnsChance) ? 0 : kOffByOne.draw(random_)};
  }
  std::int64_t somePowerOfTwo() { return std::int64_t{1} << kPowerBits.draw(random_); }
  bool takesAHint() { return !repertoire_.hints.empty() && random_.chance(kHintChance); }
  std::int64_t someHint() { return random_.pick(repertoire_.hints) + kOffByOne.draw(random_); }
  Action padded(Action action) {
    if (const auto& paddings = repertoire_.paddings; !paddings.empty())
      action.padding = {random_.pick(paddings), random_.pick(paddings)};
    return action;
  }
  Affine someStride() {
    if (takesAHint()) return {0, someHint()};
    if (hasWideKeys() && random_.chance(repertoire_.wideStrideChance))
      return random_.chance(kStrideInNChance)
                 ? Affine{kStridesPerN.draw(random_), kOffByOne.draw(random_)}
                 : Affine{0, somePowerOfTwo() >> repertoire_.strideShift};
    constexpr std::array<std::int64_t, 2> kUnitStrides = {-1, 1};
    return {0, random_.chance(kUnitStrideChance) ? random_.pick(kUnitStrides)
                                                 : kOtherStrides.draw(random_)};
  }
  Affine someOffset() {
    if (takesAHint()) return {0, someHint()};
    if (hasWideKeys() && random_.chance(kHugeOffsetChance))
      return {0, somePowerOfTwo() << kOffsetShift};
    if (random_.chance(kNoOffsetChance)) return {};
    return {(random_.chance(kNearOffsetChance) ? kNearOffsets : kFarOffsets).draw(random_),
            random_.chance(kWholeOffsetChance) ? 0 : kOffsetSlips.draw(random_)};
  }

  /// Fresh, or made from one that is there already, so that loops come to share keys.
  Action someAction(const std::vector<Action>& siblings) {
    Verb verb = random_.chance(siblings.empty() ? kFirstDeletesChance : kEvenOdds) ? Verb::Delete
                                                                                   : Verb::Set;
    if (beyondModel(repertoire_.otherVerbChance)) verb = random_.pick(repertoire_.otherVerbs);
    if (beyondModel(kFixedKeyChance))
      return {{}, {0, kFixedKeys.draw(random_)}, KeyStyle::Integer, verb};
    if (program_.empty() || random_.chance(kFreshActionChance))
      return padded({someStride(), someOffset(),
                     random_.chance(repertoire_.integerKeyChance)
                         ? KeyStyle::Integer
                         : random_.pick(repertoire_.styles),
                     verb});
    const Loop& source = random_.pick(program_);
    Action copy =
        random_.pick(siblings.empty() || random_.chance(kEvenOdds) ? source.body : siblings);
    if (random_.chance(kContinueKeysChance))
      copy.offset = copy.offset + copy.stride.plus * source.turns;
    else if (random_.chance(kLagKeysChance))
      copy.offset.plus += kLags.draw(random_);
    copy.verb = verb;
    return copy;
  }

  void addLoop() {
    Loop loop{someTurns(), {}};
    if (repertoire_.levelChance > 0 && random_.chance(repertoire_.levelChance))
      loop.unit = Unit::Level;
    do loop.body.push_back(someAction(loop.body));
    while (random_.chance(loop.body.size() == 1 ? kSecondActionChance : kFurtherActionChance));
    const std::int64_t position =
        random_.chance(kEvenOdds) ? std::ssize(program_) : random_.between(0, std::ssize(program_));
    program_.insert(program_.begin() + position, loop);
  }

  void repeatOnOtherKeys(std::vector<Action>& body) {
    std::vector<Action> copy = body;
    const Affine stride = someStride();
    const Affine shift = someOffset() + -1 * body[0].offset;
    for (Action& action : copy) {
      action.stride = stride;
      action.offset = action.offset + shift;
    }
    body.insert(body.begin() + random_.between(0, std::ssize(body)), copy.begin(), copy.end());
  }

  void changeBody(std::vector<Action>& body) {
    if (2 * body.size() <= kLongestBody && random_.chance(kRepeatBodyChance)) {
      repeatOnOtherKeys(body);
    } else if (body.size() > 1 && random_.chance(kEvenOdds)) {
      body.erase(body.begin() + random_.between(0, std::ssize(body) - 1));
    } else {
      const Action added = someAction(body);
      body.insert(body.begin() + random_.between(0, std::ssize(body)), added);
    }
  }

  void changeAction(Action& action) {
    switch (random_.pick(kTweaks)) {
    case Tweak::Flip:
      action.verb = action.verb == Verb::Set ? Verb::Delete : Verb::Set;
      if (beyondModel(repertoire_.otherVerbChance))
        action.verb = random_.pick(repertoire_.otherVerbs);
      break;
    case Tweak::Style:
      action = padded(action);
      action.style = random_.pick(repertoire_.styles);
      break;
    case Tweak::Stride: action.stride = someStride(); break;
    case Tweak::Offset: action.offset = someOffset(); break;
    case Tweak::Replace: action = someAction({}); break;
    case Tweak::Nudge: action.offset = nudged(action.offset);
    }
  }

  Program& program_;
  const Repertoire& repertoire_;
  Random& random_;
};

} // namespace

Program repaired(Program program, const Repertoire& repertoire) {
  setApartWhatRunsOnce(program);
  std::erase_if(program, [](const Loop& loop) { return loop.body.empty(); });
  const ProgramLimits& limits = repertoire.limits;
  program.resize(std::min(program.size(), limits.loops));
  const std::int64_t fewestExtraTurns =
      repertoire.hasShortfalls ? -kShortfalls.back() : limits.extraTurns.low;
  for (Loop& loop : program) {
    loop.turns.perN = std::clamp<std::int64_t>(loop.turns.perN, 0, limits.turnsPerN);
    loop.turns.plus = std::clamp<std::int64_t>(
        loop.turns.plus, loop.turns.perN == 0 ? 1 : fewestExtraTurns, limits.extraTurns.high);
    loop.body.resize(std::min(loop.body.size(), limits.body));
    for (Action& action : loop.body) {
      action.offset.perN = std::clamp(action.offset.perN, -limits.offsetPerN, limits.offsetPerN);
      action.offset.plus =
          std::clamp(action.offset.plus, -kLargestPortableInteger / kOffsetShareOfPortable,
                     kLargestPortableInteger / kOffsetShareOfPortable);
      if (isFarFlung(action) && action.style >= KeyStyle::String) action.style = KeyStyle::Integer;
      // A level is a float from 5.3 on, so its text differs between versions.
      if (loop.unit == Unit::Level) action.style = KeyStyle::Integer;
      if (repertoire.space != Space::Churn && action.verb == Verb::Delete) action.verb = Verb::Set;
      // What the text does not show is reset, so that programs that read alike are equal.
      if (action.style != KeyStyle::LongString) action.padding = {};
      if (specOf(action.style).type == KeyStyleSpec::Type::Table)
        action = {.style = action.style, .verb = action.verb};
      if (!specOf(action.verb).hasKey()) action = {.verb = action.verb};
    }
  }
  if (repertoire.space == Space::Permutation) tileIntoPermutation(program);
  return program;
}

Program mutated(Program parent, const Repertoire& repertoire, Random& random) {
  do Mutator(parent, repertoire, random).mutate();
  while (random.chance(kEvenOdds));
  return repaired(std::move(parent), repertoire);
}

} // namespace luaadv::programs
