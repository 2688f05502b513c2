#include "properties/trials/trial.hpp"

#include "properties/trials/commands.hpp"
#include "properties/trials/crossing.hpp"
#include "properties/trials/tuning.hpp"

#include <rapidcheck/Random.h>

#include <algorithm>
#include <climits>

namespace luaadv::properties {
namespace {

/// With one of its numbers a little changed, or doubled.
Step nudged(Step step, Random& random) {
  // A variation is seldom kept, so small steps do not add up: one has to go the whole way.
  constexpr std::int64_t kMostBitsOfANudge = 4;
  const auto nudge = [&](std::int64_t number) {
    const std::int64_t reach = std::int64_t{1} << random.between(1, kMostBitsOfANudge);
    const std::int64_t small = std::clamp<std::int64_t>(number, 0, 1 << kMostBits);
    return std::max<std::int64_t>(
        1, random.chance(drawing::kSometimes) ? 2 * small : small + random.between(-reach, reach));
  };
  if (const int count = countOf(step); count > 0)
    return withCount(step, static_cast<int>(nudge(count)));
  if (Keys* keys = keysOf(step)) keys->last = static_cast<int>(nudge(keys->last));
  if (auto* edit = std::get_if<step::ListEdit>(&step))
    edit->times = static_cast<int>(nudge(edit->times));
  if (auto* call = std::get_if<step::Call>(&step))
    if (auto& end = random.chance(0.5) ? call->first : call->last) end = nudge(*end);
  return step;
}

} // namespace

Dialect dialectOfModel(const Rules& rules) {
  using enum Feature;
  return {.features = {Floats, NegativeZero, Booleans, Strings, LongStrings, Objects, FarKeys,
                       Sizes, Length, Edits, Resumes, Library, Move},
          .largestInteger = rules.onlyDoubles() ? kLargestPortableInteger : INT64_MAX,
          .hasIntegers = !rules.onlyDoubles(),
          .modernLibrary = true,
          .rules = rules};
}

Trial drawTrial(const Dialect& dialect, TrialSize size, Random random) {
  const Commander commander(dialect, size.longestLoop, random);
  TrialState state(dialect);
  if (Steps solo = commander.solo(state, random); !solo.empty()) return {std::move(solo), {}};
  Steps steps;
  const auto take = [&](const Steps& command) {
    for (const Step& step : command) state.take(steps.emplace_back(step));
  };
  const std::uint64_t mostAssignments =
      drawing::kAssignmentsForEachTurn * static_cast<std::uint64_t>(size.longestLoop);
  rc::Random seeds(random.next());
  take(commander.opening(state, random));
  for (std::int64_t left = random.between(1, size.commands); left > 0; --left) {
    Random forCommand(seeds.split().next());
    if (state.assignments < mostAssignments) take(commander.command(state, forCommand));
  }
  take(commander.audit(state, random));
  return {std::move(steps), std::move(state.situations), state.pairs};
}

Trial drawTrial(const Dialect& dialect, Pair aim, Random random) {
  const Swarm swarm(dialect, drawing::kLongestCrossedList, random);
  TrialState state(dialect);
  Steps steps;
  for (int left = drawing::kTriesAtAPair; left > 0 && !state.pairs.has(aim); --left) {
    state = TrialState(dialect);
    steps = drawCrossing(aim, swarm, state, random);
  }
  for (int done = 1; done < drawing::kCrossingsInATrial; ++done) {
    const Pair other = drawPair(random);
    if (dialect.offers(other.way) && dialect.offers(other.state))
      std::ranges::move(drawCrossing(other, swarm, state, random), std::back_inserter(steps));
  }
  return {std::move(steps), std::move(state.situations), state.pairs};
}

Trial drawTrial(const Dialect& dialect, Extent aim, Random random) {
  const Step step = drawReaching(aim, dialect, random);
  if (!Reference(dialect).allows(step)) return {};
  Steps steps = {step};
  if (aim.bits == CHAR_BIT) // Here the widths themselves, and their neighbours, cost nothing.
    for (const int count : {INT8_MAX + 1, UINT8_MAX, UINT8_MAX + 1, UINT8_MAX + 2})
      steps.push_back(withCount(step, count));
  // Past it, a part has 2^16 places. Only this size turns negative in a short, and not to 0.
  if (1 << aim.bits == INT16_MAX + 1) steps.push_back(withCount(step, INT16_MAX + 1));
  return {.steps = steps, .extent = aim};
}

Trial drawTrial(const Dialect& dialect, const CallForm& form, Random random) {
  constexpr std::array kSorts = {Sort::Integer, Sort::Integer, Sort::Text, Sort::FreshTable};
  constexpr std::array kPaces = {step::Pace::None, step::Pace::CollectorStep,
                                 step::Pace::CollectorStep, step::Pace::Collection};
  constexpr TrialSize kShort{.commands = 6, .longestLoop = 20};
  Steps wanted = {step::Start{}};
  if (random.chance(0.5)) {
    wanted = drawTrial(dialect, kShort, Random(random.next())).steps;
  } else if (const int length = random.pick(drawing::kLengthsForANewCall); length > 0) {
    const Datum first = random.chance(drawing::kSometimes) ? Datum{Sort::Text} : Datum::integer(0);
    wanted.emplace_back(step::Write{{first, 1, 1, length}, {random.pick(kSorts)}});
  }
  if (random.chance(0.5)) wanted.emplace_back(anyOf(step::Mode::Generational, random));
  if (random.chance(0.5)) wanted.emplace_back(step::Age{});
  const step::NewCall call{form, static_cast<int>(random.between(0, drawing::kSeeds)),
                           random.pick(kPaces)};
  if (random.chance(0.5)) {
    step::NewCall starved = call;
    const auto latest = random.between(1, drawing::kAllocationsInANewCall);
    starved.refusal = {static_cast<int>(random.between(1, latest)), random.chance(0.5)};
    wanted.emplace_back(starved);
  }
  // The first call that is allowed is the only one.
  wanted.insert(wanted.end(), {call, step::NewCall{form, call.variety}});
  TrialState state(dialect);
  std::erase_if(wanted, [&](const Step& step) { return !state.take(step); });
  return {std::move(wanted), std::move(state.situations), state.pairs};
}

Trial varyTrial(const Dialect& dialect, const Steps& steps, Random random) {
  const Commander commander(dialect, drawing::kLongestCrossedList, random);
  TrialState state(dialect);
  Steps varied;
  const auto take = [&](const Steps& some) {
    for (const Step& step : some)
      if (state.take(step)) varied.push_back(step);
  };
  // About two changes, so that most of what made the trial worth keeping is left.
  const double share = 1 / static_cast<double>(steps.size() + 1);
  for (const Step& step : steps) {
    if (random.chance(share)) take(commander.command(state, random));
    take({random.chance(share) || steps.size() == 1 ? nudged(step, random) : step});
  }
  if (std::ranges::any_of(varied, usesTheTable)) take(commander.audit(state, random));
  return {std::move(varied), std::move(state.situations), state.pairs};
}

} // namespace luaadv::properties
