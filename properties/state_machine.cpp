#include "properties/state_machine.hpp"

#include "properties/machine/commands.hpp"
#include "properties/machine/tuning.hpp"

#include <rapidcheck.h>
#include <rapidcheck/state.h>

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
    if (const auto* read = std::get_if<step::Read>(&step))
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

/// The model has no collector, metatables or presized tables. Of the rest it gets the assignments.
Dialect dialectOfModel(const Rules& rules) {
  using enum Feature;
  return {.features = {Floats, NegativeZero, Booleans, Strings, LongStrings, Objects, FarKeys,
                       Length, Edits, Resumes, Library, Move},
          .largestInteger = rules.onlyDoubles() ? kLargestPortableInteger : INT64_MAX,
          .hasIntegers = !rules.onlyDoubles(),
          .rules = rules};
}

} // namespace

void runTableCommands(CheckedTable& table) {
  const Dialect dialect = dialectOfModel(table.table().rules());
  Random random(*rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>())));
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
  return {std::move(subject.steps), std::move(state.situations)};
}

} // namespace luaadv
