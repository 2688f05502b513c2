#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/commands/review/report.hpp"
#include "adversary/present/markdown.hpp"
#include "adversary/present/verdicts.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/inputs.hpp"
#include "adversary/support/ranges.hpp"
#include "core/case/text.hpp"
#include "core/case/writer.hpp"

namespace luaadv::commands {
namespace {

// clang-format off
constexpr Flag kSourceFlag{.name = "--source", .argument = "DIR",
    .help = "the patched tree of Lua, LuaJIT or Luau", .fallback = ".", .takes = Takes::InputFile};
constexpr Flag kBaseFlag{.name = "--base", .argument = "REV|DIR",
    .help = "what to compare it with: a git revision, or another tree", .fallback = "HEAD",
    .takes = Takes::InputFile};
constexpr Flag kBuildFlag{"--build", "COMMAND",
    "a shell command that builds a tree, in place of its own make or CMake"};
constexpr Flag kBinaryFlag{"--binary", "PATH",
    "the interpreter that the build makes, from the top of the tree"};
constexpr Flag kTestFlag{"--test", "COMMAND",
    "a shell command that runs the tree's own tests, in a copy of it that has been built"};
constexpr Flag kMarkdownFlag{.name = "--markdown", .argument = "FILE",
    .help = "also write a report for a pull request", .takes = Takes::OutputFile,
    .writes = FileKind::Markdown};
constexpr Flag kReviewOutFlag{.name = "--out", .argument = "DIR",
    .help = "where to write cases; beside the kept builds unless given", .takes = Takes::OutputFolder};
constexpr Flag kReviewTrialsFlag{"--trials", "N",
    "trials for each run of verify; up to 3,000 unless given", "", 1, 1e12};
constexpr Flag kReviewEvalsFlag{"--evals", "N",
    "programs for the hunt, in place of its usual amount of work", "", 1, 1e15};
// clang-format on

/// A flag overrides the tree's file.
TreeSettings settingsOf(const Arguments& arguments, const std::filesystem::path& source) {
  const std::filesystem::path file = source / kSettingsFile;
  TreeSettings settings =
      std::filesystem::exists(file) ? TreeSettings::parse(readFile(file)) : TreeSettings();
  for (const auto& [flag, command] :
       {std::pair{kBuildFlag, &settings.wishes.command}, {kTestFlag, &settings.test}}) {
    if (!arguments.has(flag)) continue;
    *command = arguments.text(flag);
    if ((*command)->empty()) throw InputError(std::string(flag.name) + " needs a command");
  }
  if (arguments.has(kWithoutFlag)) settings.without = chosenUnwanted(arguments);
  if (arguments.has(kToleranceFlag) || !settings.tolerance)
    settings.tolerance = arguments.number(kToleranceFlag);
  if (arguments.has(kBinaryFlag)) settings.wishes.binary = arguments.text(kBinaryFlag);
  // It is wanted from each side's copy, and never from the user's own tree.
  if (auto& binary = settings.wishes.binary) {
    if (binary->is_absolute())
      binary = binary->lexically_relative(std::filesystem::canonical(source));
    binary = binary->lexically_normal();
    if (binary->empty() || *binary->begin() == "..")
      throw InputError("the binary is a path within the tree, such as src/lua");
  }
  return settings;
}

void saveCases(ReviewOutcome& outcome, Outputs& outputs) {
  const Patch& patch = outcome.patch;
  const std::filesystem::path usual =
      cacheFolder().value_or(std::filesystem::temp_directory_path() / "lua-adversary") /
      "findings" / digestOf(patch.tree(Side::Base).digest() + patch.tree(Side::Patched).digest());
  const std::string sides =
      patch.tree(Side::Patched).label + ", against " + patch.tree(Side::Base).label;
  if (const auto& fault = outcome.review.fault; fault && fault->script)
    outcome.counterexample = outputs.saveCase(
        "counterexample", luaComment("Fails on " + sides + ".") + *fault->script, usual);
  const Correctness correctness = outcome.review.correctness.value_or(Correctness());
  for (const Fault& fault : correctness.faultsOfTheBase)
    outcome.faultsOfTheBase.push_back(
        outputs.saveCase("fault-of-the-base-" + std::to_string(outcome.faultsOfTheBase.size() + 1),
                         luaComment("Fails on " + patch.tree(Side::Base).label + " too.") +
                             fault.script.value_or(""),
                         usual));
  for (const PlacedChange& change : outcome.review.found)
    outcome.findings[change.subject.name] = outputs.saveCase(
        change.subject.name,
        luaComment(amountText(change) + " on " + sides + ".") + change.subject.text, usual);
}

Report runReview(const Arguments& arguments, Outputs& outputs) {
  const Budget budget = chosenBudget(arguments);
  const std::filesystem::path source = arguments.text(kSourceFlag);
  Snapshot patched = workingTree(source);
  ReviewPlan plan{.settings = settingsOf(arguments, source), .limits = chosenLimits(arguments)};
  plan.cases = chosenCases(arguments, mapped(plan.settings.cases, [&](const std::string& path) {
                             return source / path;
                           }));
  if (arguments.has(kReviewTrialsFlag)) plan.trials = arguments.count(kReviewTrialsFlag);
  // A folder that is no tree is a plainer fault than one without git.
  recipeFor(patched, plan.settings.wishes);
  const Patch patch({baseTree(source, arguments.text(kBaseFlag)), std::move(patched)});

  ReviewOutcome outcome{patch, reviewOf(patch, plan, budget)};
  if (budget.interrupted()) throw InputError("interrupted");
  saveCases(outcome, outputs);

  Report report{reviewDocument(outcome), reviewJson(outcome), outcome.review.verdict};
  outputs.write(kMarkdownFlag,
                [&] { return markdownText(withVerdict(report.document, report.verdict)); });
  addDiff(report.document, outcome);
  return report;
}

} // namespace

CommandSpec reviewCommand() {
  return {
      .name = "review",
      .operands = {"[CASE...]", Takes::InputFile, corpusNames},
      .summary = "say what a patch to Lua breaks, costs and saves, and where",
      .description =
          "Builds the tree and its base in a scratch folder, and never writes to the tree. It "
          "runs verify under sanitizers, counts the instructions and bytes of the corpus and of "
          "each CASE on both sides, names the C lines that differ and the changed lines that "
          "never ran, and hunts for anything newly slow. It tries out each new function of "
          "`table`. "
          "A file lua-adversary.json in the tree can hold its settings, and the trades that are "
          "accepted. Exits 1 if the patch is broken or "
          "worse, and 2 if a build fails or a question is left open.",
      .flags =
          withCommonFlags({kSourceFlag, kBaseFlag, kBuildFlag, kBinaryFlag, kTestFlag, kWithoutFlag,
                           kToleranceFlag, kMarkdownFlag, kNoCorpusFlag, kReviewOutFlag,
                           kReviewTrialsFlag, kReviewEvalsFlag, kTimeoutFlag, kMemoryFlag}),
      .examples = {"review", "review --base main --markdown review.md",
                   "review --source my-lua --base lua-5.4.8 my-cases/"},
      .run = runReview};
}

} // namespace luaadv::commands
