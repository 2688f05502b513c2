#include "properties/state_machine.hpp"

#include "properties/machine/commands.hpp"
#include "properties/machine/crossing.hpp"
#include "properties/machine/tuning.hpp"
#include "properties/rapid.hpp"

#include <rapidcheck.h>
#include <rapidcheck/state.h>

#include <algorithm>
#include <climits>

namespace luaadv {
namespace {

/// The table under test, in RapidCheck's terms the system.
struct Subject {
  virtual ~Subject() = default;
  virtual void take(const Step& step) = 0;
};

/// The table that steers has any bug that the model under test has. Only the subject can tell which
/// operations show it, so here it just ends the command.
template <class Steer>
void unlessItBreaks(Steer steer) {
  try {
    steer();
  } catch (const std::logic_error&) {
    return;
  }
}

struct TableCommand : rc::state::Command<MachineState, Subject> {
  Steps steps;

  explicit TableCommand(Steps drawn) : steps(std::move(drawn)) {}
  void apply(MachineState& state) const override {
    unlessItBreaks([&] {
      for (const Step& step : steps) state.take(step);
    });
  }
  void run(const MachineState&, Subject& subject) const override {
    for (const Step& step : steps) subject.take(step);
  }
  void show(std::ostream& out) const override { out << steps.size() << " steps"; }
};

/// A command is drawn whole, from one seed: its steps are shrunk afterwards, with all the others.
auto commandsOf(const Commander& commander, std::uint64_t mostAssignments) {
  using Drawn = std::shared_ptr<const rc::state::Command<MachineState, Subject>>;
  return [&commander, mostAssignments](const MachineState& state) {
    return rc::Gen<Drawn>([&commander, &state, mostAssignments](rc::Random source, int) {
      Random random(source.next());
      Steps steps;
      if (state.assignments < mostAssignments)
        unlessItBreaks([&] { steps = commander.command(state, random); });
      return rc::shrinkable::just<Drawn>(std::make_shared<const TableCommand>(std::move(steps)));
    });
  };
}

class ModelSubject : public Subject {
public:
  ModelSubject(const Dialect& dialect, CheckedTable& table) : reference_(dialect), table_(table) {}

  void take(const Step& step) override {
    if (!reference_.allows(step)) return;
    reference_.apply(step, [&](Datum key, Datum value) {
      table_.perform({modelValue(key), modelValue(value)});
    });
    if (const auto* read = std::get_if<step::Read>(&step);
        read && read->route != step::Route::Behind)
      read->keys.forEachTurn([&](int turn) { check(read->keys.at(turn)); });
    if (std::holds_alternative<step::Walk>(step)) walk();
  }

private:
  void check(Datum key) {
    table_.perform(Operation::read(modelValue(key)));
    RC_ASSERT(table_.table().peek(modelValue(key)) == modelValue(reference_.get(key)));
  }

  void walk() const {
    ReferenceMap seen;
    table_.table().forEach(
        [&](Value key, Value value) { RC_ASSERT(seen.emplace(key, value).second); });
    ReferenceMap expected;
    for (const auto& [key, value] : reference_.entries())
      expected[modelValue(key)] = modelValue(value);
    const bool sameEntries = seen == expected;
    RC_ASSERT(sameEntries);
  }

  Reference reference_;
  CheckedTable& table_;
};

struct RecordingSubject : Subject {
  Steps steps;

  void take(const Step& step) override { steps.push_back(step); }
};

/// With one of its numbers a little changed, or doubled.
Step nudged(Step step, Random& random) {
  // A variation is seldom kept, so small steps do not add up: one has to go the whole way.
  constexpr std::int64_t kMostBitsOfANudge = 4;
  const auto nudge = [&](std::int64_t number) {
    const std::int64_t reach = std::int64_t{1} << random.between(1, kMostBitsOfANudge);
    const std::int64_t small = std::clamp<std::int64_t>(number, 0, 1 << kMostBits);
    return std::max<std::int64_t>(
        1, random.chance(machine::kSometimes) ? 2 * small : small + random.between(-reach, reach));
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

void runTableCommands(CheckedTable& table) {
  const Dialect dialect = dialectOfModel(table.table().rules());
  Random random = drawRandom();
  const Commander commander(dialect, machine::kLongestLoopOnTheModel, random);
  ModelSubject subject(dialect, table);
  rc::state::check(MachineState(dialect), static_cast<Subject&>(subject),
                   commandsOf(commander, machine::kAssignmentsOnTheModel));
}

Trial drawTrial(const Dialect& dialect, TrialSize size, Random random) {
  const Commander commander(dialect, size.longestLoop, random);
  MachineState state(dialect);
  if (Steps solo = commander.solo(state, random); !solo.empty()) return {std::move(solo), {}};
  RecordingSubject subject;
  const auto perform = [&](const rc::state::Command<MachineState, Subject>& command) {
    command.run(state, subject);
    command.apply(state);
  };
  // RapidCheck's own loop would copy the state for each command, and build it twice.
  const auto generator = commandsOf(commander, machine::kAssignmentsForEachTurn *
                                                   static_cast<std::uint64_t>(size.longestLoop));
  rc::Random source(random.next());
  perform(TableCommand(commander.opening(state, random)));
  for (std::int64_t left = random.between(1, size.commands); left > 0; --left)
    perform(*generator(state)(source.split(), rc::kNominalSize).value());
  perform(TableCommand(commander.audit(state, random)));
  return {std::move(subject.steps), std::move(state.situations), state.pairs};
}

Trial drawTrial(const Dialect& dialect, Pair aim, Random random) {
  const Swarm swarm(dialect, machine::kLongestCrossedList, random);
  MachineState state(dialect);
  Steps steps;
  for (int left = machine::kTriesAtAPair; left > 0 && !state.pairs.has(aim); --left) {
    state = MachineState(dialect);
    steps = drawCrossing(aim, swarm, state, random);
  }
  for (int done = 1; done < machine::kCrossingsInATrial; ++done) {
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

Trial varyTrial(const Dialect& dialect, const Steps& steps, Random random) {
  const Commander commander(dialect, machine::kLongestCrossedList, random);
  MachineState state(dialect);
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

} // namespace luaadv
