#include "adversary/cli/settings.hpp"
#include "adversary/commands/replay/growth_report.hpp"
#include "adversary/commands/replay/report.hpp"
#include "adversary/support/parallel.hpp"
#include "core/case/text.hpp"
#include "core/names.hpp"

#include <malloc.h>

namespace luaadv {

namespace {

constexpr double kSecondsPerModel = 20;

class ReplayCommand {
public:
  explicit ReplayCommand(const Arguments& arguments)
      : arguments_(arguments), models_(chosenModels(arguments)), cost_(chosenCost(arguments)),
        budget_(chosenBudget(arguments)), options_{.allEvents = arguments.has(Flag::Events),
                                                   .anyContents = arguments.has(Flag::Layout)} {
    if (arguments.has(Flag::N)) options_.n = static_cast<std::int64_t>(arguments.count(Flag::N));
    if (models_.size() > 1 && !arguments.has(Flag::Time)) budget_.seconds = kSecondsPerModel;
  }

  Report keys() const {
    const std::string path = arguments_.text(Flag::Keys);
    KeyFileOptions reading{
        .type = parseName<KeyType>(kKeyTypeNames, arguments_.text(Flag::KeyType), "key type")};
    if (arguments_.has(Flag::Column)) reading.column = arguments_.text(Flag::Column);
    std::string bytes = readFile(path);
    KeyFile file;
    try {
      file = parseKeyFile(std::move(bytes), reading);
    } catch (const InputError& error) {
      throw InputError(path + ": " + error.what());
    }
    Report report = replayReport(path, onEachModel([&](const Model& model, const Budget&) {
                                   return replayKeys(file, model, options_);
                                 }),
                                 options_);
    addKeyFile(report, file);
    return report;
  }

  Report costs(const Case& program) const {
    std::vector<Replay> replays = onEachModel([&](const Model& model, const Budget& budget) {
      return replayCase(program, model, options_, budget);
    });
    if (program.hasSize && (models_.size() > 1 || arguments_.has(Flag::Advise)))
      advise(replays, program, budget_.lasting(budget_.seconds));
    return replayReport(program.file, replays, options_);
  }

  Report growth(const Case& program) const {
    const LadderLimits limits{
        .first = std::max<std::int64_t>(options_.n.value_or(LadderLimits{}.first), 1)};
    return growthReport(program.file, onEachModel([&](const Model& model, const Budget& budget) {
                          ModelLadder result{
                              model.name, climb(caseSampler(program, model.rules, budget), limits)};
                          if (result.ladder.rungs.empty())
                            throw InputError("the case is too slow to climb from n = " +
                                             std::to_string(limits.first) + "; give a smaller --n");
                          return result;
                        }),
                        cost_);
  }

  Report sweeps(const Case& program) const {
    const std::string text = arguments_.text(Flag::Sweep);
    const std::size_t colon = text.find(':');
    if (colon == std::string::npos)
      throw InputError("--sweep takes FROM:TO, such as 1000:10000, not '" + text + "'");
    const auto end = [](const std::string& part) {
      return static_cast<std::int64_t>(Arguments::countIn(Flag::Sweep, part));
    };
    const SizeRange range{end(text.substr(0, colon)), end(text.substr(colon + 1))};
    if (range.from > range.to)
      throw InputError("--sweep takes the smaller size first, not '" + text + "'");
    return sweepReport(program.file, onEachModel([&](const Model& model, const Budget& budget) {
                         return ModelSweep{
                             model.name,
                             sweep(caseSampler(program, model.rules, budget), range, budget)};
                       }),
                       cost_);
  }

private:
  template <class Task>
  std::vector<std::invoke_result_t<Task, Model, Budget>> onEachModel(Task task) const {
    return parallelMap(models_.size(), budget_.jobs, [&](std::size_t at) {
      Budget own = budget_.lasting(budget_.seconds);
      if (models_.size() > 1) own.jobs = 1;
      return task(models_[at], own);
    });
  }

  const Arguments& arguments_;
  std::vector<Model> models_;
  Cost cost_;
  Budget budget_;
  ReplayOptions options_;
};

} // namespace

Report runReplay(const Arguments& arguments) {
  using enum Flag;
  arguments.exclude(Keys, {N, Growth, Sweep, Advise});
  arguments.exclude(Sweep, {N, Growth, Events, Layout, Advise});
  arguments.exclude(Growth, {Events, Layout, Advise});
  arguments.requireFor(Keys, {Column, KeyType});
  mallopt(M_MMAP_THRESHOLD, 1 << 20); // Or the parts that a table has outgrown stay in memory.
  const ReplayCommand command(arguments);
  if (arguments.operands().size() != (arguments.has(Keys) ? 0 : 1))
    throw InputError("replay takes one case, or else --keys FILE");
  if (arguments.has(Keys)) return command.keys();
  const Case program = readCase(arguments.operands()[0]);
  for (const Flag flag : {Growth, Sweep})
    if (arguments.has(flag) && !program.hasSize)
      throw InputError(std::string(specOf(flag).name) + " needs a case with a size: start " +
                       program.file + " with `local n = tonumber((...)) or 1024`");
  if (arguments.has(Growth)) return command.growth(program);
  if (arguments.has(Sweep)) return command.sweeps(program);
  Report report = command.costs(program);
  if (arguments.has(N) && !program.hasSize)
    report.document.say("--n changed nothing: the case does not read `tonumber((...))`.");
  return report;
}

} // namespace luaadv
