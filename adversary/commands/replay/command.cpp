#include "adversary/cli/settings.hpp"
#include "adversary/commands/replay/growth_report.hpp"
#include "adversary/commands/replay/report.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/inputs.hpp"
#include "adversary/support/parallel.hpp"
#include "core/names.hpp"

#include <malloc.h>

namespace luaadv::commands {

namespace {

// clang-format off
constexpr Flag kNFlag{"--n", "N", "the case's size n", "", 0, 0x1p53};
constexpr Flag kEventsFlag{"--events", "", "list every rehash"};
constexpr Flag kLayoutFlag{"--layout", "", "draw the final table's chains"};
constexpr Flag kAdviseFlag{"--advise", "",
    "if the case is slow, try other n to find the nearest that are not; implied by --model all"};
constexpr Flag kGrowthFlag{"--growth", "", "tell how the cost grows as n doubles, from 256 or from --n"};
constexpr Flag kSweepFlag{"--sweep", "FROM:TO",
    "give the cost per operation across n, and the dangerous ranges", "", 1, 1e8};
constexpr Flag kKeysFlag{.name = "--keys", .argument = "FILE",
    .help = "in place of a case, insert these keys: one a line, or a CSV column; - is standard input",
    .takes = Takes::InputFile};
constexpr Flag kColumnFlag{"--column", "NAME", "the column with the keys, by its header or its number from 1"};
constexpr Flag kKeyTypeFlag{.name = "--key-type", .argument = "TYPE", .help = "auto, number or string",
    .fallback = "auto", .choices = choicesIn<kKeyTypeNames>};
constexpr Flag kHeaderFlag{"--header", "", "the keys have a header, whatever it looks like"};
constexpr Flag kNoHeaderFlag{"--no-header", "", "the first row of the keys is a key, whatever it looks like"};
// clang-format on

constexpr double kSecondsPerModel = 20;

class Replayer {
public:
  explicit Replayer(const Arguments& arguments)
      : arguments_(arguments), models_(chosenModels(arguments)), cost_(chosenCost(arguments)),
        budget_(chosenBudget(arguments)), options_{.allEvents = arguments.has(kEventsFlag),
                                                   .anyContents = arguments.has(kLayoutFlag)} {
    if (arguments.has(kNFlag)) options_.n = static_cast<std::int64_t>(arguments.count(kNFlag));
    if (models_.size() > 1 && !arguments.has(kTimeFlag)) budget_.seconds = kSecondsPerModel;
  }

  Report keys() const {
    const std::string path = arguments_.text(kKeysFlag);
    KeyFileOptions reading{
        .type = parseName<KeyType>(kKeyTypeNames, arguments_.text(kKeyTypeFlag), "key type")};
    if (arguments_.has(kColumnFlag)) reading.column = arguments_.text(kColumnFlag);
    if (arguments_.has(kHeaderFlag)) reading.header = HasHeader::Yes;
    if (arguments_.has(kNoHeaderFlag)) reading.header = HasHeader::No;
    std::string bytes = readInput(path);
    KeyFile file;
    try {
      file = parseKeyFile(std::move(bytes), reading);
    } catch (const InputError& error) {
      throw InputError(inputName(path) + ": " + error.what());
    }
    return keysReport(inputName(path), file, onEachModel([&](const Model& model, const Budget&) {
                        return replayKeys(file, model, options_, budget_.seed);
                      }),
                      options_);
  }

  Report costs(const Case& program) const {
    std::vector<Replay> replays = onEachModel([&](const Model& model, const Budget& budget) {
      return replayCase(program, model, options_, budget);
    });
    if (program.hasSize && (models_.size() > 1 || arguments_.has(kAdviseFlag)))
      advise(replays, program, budget_.lasting(budget_.seconds));
    return replayReport(program.file, replays, options_);
  }

  Report growth(const Case& program) const {
    // Nine sizes, and more on either side if those leave it unclear.
    const std::int64_t first = std::max<std::int64_t>(options_.n.value_or(LadderPlan{}.first), 1);
    const LadderPlan plan{.first = first,
                          .smallest = std::min<std::int64_t>(first, 16),
                          .largest = first << 12,
                          .reach = first << 8,
                          .mostEffort = kEffortOfASecond};
    return growthReport(
        program.file, onEachModel([&](const Model& model, const Budget& budget) {
          ModelLadder result{model,
                             climbCounts(caseSampler(program, model.rules, budget), cost_, plan)};
          result.cutShort = budget.expired();
          if (result.ladder.rungs.empty())
            throw InputError("the case is too slow to climb from n = " + std::to_string(first) +
                             "; give a smaller --n");
          return result;
        }),
        cost_);
  }

  Report sweeps(const Case& program) const {
    const std::string text = arguments_.text(kSweepFlag);
    const std::size_t colon = text.find(':');
    if (colon == std::string::npos)
      throw InputError("--sweep takes FROM:TO, such as 1000:10000, not '" + text + "'");
    const auto end = [](const std::string& part) {
      return static_cast<std::int64_t>(Arguments::countIn(kSweepFlag, part));
    };
    const SizeRange range{end(text.substr(0, colon)), end(text.substr(colon + 1))};
    if (range.from > range.to)
      throw InputError("--sweep takes the smaller size first, not '" + text + "'");
    Report report = sweepReport(
        program.file, onEachModel([&](const Model& model, const Budget& budget) {
          return ModelSweep{model, sweep(caseSampler(program, model.rules, budget), range, budget)};
        }),
        cost_);
    const Growth operations = operationsGrowthUpTo(
        caseSampler(program, models_[0].rules, budget_.lasting(budget_.seconds)), range.to);
    report.json.add("ops_growth", operations.text());
    if (operations.isPower())
      report.document.answer = {"The number of operations grows as " + growthLabel(operations) +
                                    ". Per operation: " + report.document.answer.text,
                                Tone::Bad};
    return report;
  }

  /// The models take these operators everywhere, since most cases that use them mean integers.
  void noteBorrowedOperators(const Case& program, Report& report) const {
    const bool uses = std::ranges::any_of(program.expressions, [](const Expression& node) {
      return node.form == Expression::Form::Binary &&
             (node.op == Operator::FloorDivide || isBitwise(node.op));
    });
    std::vector<std::string> lacking;
    for (const Model& model : models_)
      if (uses && model.rules.onlyDoubles()) lacking.push_back(model.name);
    report.json.add("borrowed_operators", jsonArray(lacking, std::identity{}));
    if (!lacking.empty())
      report.document.say(
          {"There is no `//` and no bit operator on " + joined(lacking, ", ") +
               ", so the case would not run there. They were given their meaning in Lua 5.4.",
           Tone::Warning});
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

Case caseNamed(const std::string& name) try {
  const std::filesystem::path path = casePath(name);
  return parseCase(readInput(path),
                   path == name ? inputName(path) : "the corpus's " + path.stem().string());
} catch (const UnsupportedLua& refusal) {
  throw InputError(refusal.what() + std::string(". For any other Lua program, `profile ") +
                   shellWord(name) + "` names its slow lines, and `check` times it on a build");
}

Report runReplay(const Arguments& arguments, Outputs& /*outputs*/) {
  arguments.exclude(kKeysFlag, {kNFlag, kGrowthFlag, kSweepFlag, kAdviseFlag});
  arguments.exclude(kSweepFlag, {kNFlag, kGrowthFlag, kEventsFlag, kLayoutFlag, kAdviseFlag});
  arguments.exclude(kGrowthFlag, {kEventsFlag, kLayoutFlag, kAdviseFlag});
  arguments.requireFor(kKeysFlag, {kColumnFlag, kKeyTypeFlag, kHeaderFlag, kNoHeaderFlag});
  arguments.exclude(kHeaderFlag, {kNoHeaderFlag});
  mallopt(M_MMAP_THRESHOLD, 1 << 20); // Or the parts that a table has outgrown stay in memory.
  const Replayer replayer(arguments);
  if (arguments.operands().size() != (arguments.has(kKeysFlag) ? 0 : 1))
    throw InputError("replay takes one case, or else --keys FILE");
  if (arguments.has(kKeysFlag)) return replayer.keys();
  const Case program = caseNamed(arguments.operands()[0]);
  for (const Flag& flag : {kGrowthFlag, kSweepFlag})
    if (arguments.has(flag) && !program.hasSize)
      throw InputError(std::string(flag.name) + " needs a case with a size: start " + program.file +
                       " with `local n = tonumber((...)) or 1024`");
  Report report = arguments.has(kGrowthFlag)  ? replayer.growth(program)
                  : arguments.has(kSweepFlag) ? replayer.sweeps(program)
                                              : replayer.costs(program);
  replayer.noteBorrowedOperators(program, report);
  if (arguments.has(kNFlag) && !program.hasSize)
    report.document.say(
        {"--n changed nothing: the case does not read `tonumber((...))`.", Tone::Warning});
  return report;
}

} // namespace

CommandSpec replayCommand() {
  return {.name = "replay",
          .operands = {"[CASE]", Takes::InputFile, corpusNames},
          .summary = "give the costs of a case, and say what makes it slow",
          .description = "Runs a case on the model. CASE is a Lua file, a name from `corpus`, or - "
                         "for standard input. "
                         "--model all sets the versions side by side, and then --time, 20 unless "
                         "given, is for each of them.",
          .flags = withCommonFlags({kNFlag, kEventsFlag, kLayoutFlag, kAdviseFlag, kGrowthFlag,
                                    kSweepFlag, kKeysFlag, kColumnFlag, kKeyTypeFlag, kHeaderFlag,
                                    kNoHeaderFlag, kModelsFlag, kRuleFlag, kCostFlag}),
          .examples = {"replay field-full-cache --n 4,096 --model all",
                       "replay field-full-cache --sweep 1000:10000",
                       "replay field-packed-ids --n 8 --model 5.3 --layout",
                       "replay --keys ids.csv --column id --model all"},
          .run = runReplay};
}

} // namespace luaadv::commands
