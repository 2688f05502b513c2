#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/commands/hunt/report.hpp"
#include "adversary/present/builds.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/real/hunt/triage.hpp"
#include "adversary/support/parallel.hpp"
#include "core/models.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv::commands {
namespace {

// clang-format off
constexpr Flag kHuntEngineFlag{.name = "--engine", .argument = "NAME",
    .help = "model (breed programs on a model of the table), z3 (solve its rules for cycles), "
            "measure (time programs on --lua) or auto (the first two where the rules fit, and with "
            "--lua also measure)",
    .fallback = "auto", .choices = choicesIn<kHuntEngineNames>};
constexpr Flag kHuntBaselineFlag{.name = "--baseline", .argument = "COMMAND",
    .help = "report only what grows faster on --lua than on this interpreter, and then exit 1",
    .takes = Takes::Interpreter};
// clang-format on

/// In place of the default of --time when measuring, which is a hundred times slower than the
/// model.
constexpr double kMeasuringSeconds = 25;
/// When both engines run the model gets this share, and confirming its findings leaves this share
/// of the rest for measuring.
constexpr double kModelShare = 0.2;
constexpr double kLeastMeasuringShare = 0.4;
/// Kept for confirming the model's findings. When measuring follows, no one run may take longer.
constexpr double kConfirmingSeconds = 2.5;

/// `lua5.4` from `lua5.4`, `luajit-joff` from `luajit -joff`.
std::string fileStem(std::string name) {
  constexpr std::size_t kLongestStem = 40;
  std::erase_if(name, [](unsigned char letter) {
    return std::isalnum(letter) == 0 && letter != '.' && letter != '-' && letter != '_';
  });
  name.erase(0, name.find_first_not_of(".-"));
  return name.empty() ? "lua" : name.substr(0, kLongestStem);
}

/// Runs the engines that were asked for, and saves what they find.
class HuntRun {
public:
  HuntRun(const Arguments& arguments, Outputs& outputs)
      : outputs_(outputs), game_(chosenGame(arguments)), budget_(chosenBudget(arguments)),
        limits_(chosenLimits(arguments)),
        engine_(
            parseName<HuntEngine>(kHuntEngineNames, arguments.text(kHuntEngineFlag), "engine")) {
    if (const auto reason = whyNoCycles(game_); reason && engine_ == HuntEngine::Z3)
      throw InputError("engine z3 cannot do this: " + *reason + "; use --engine model");
    if (!arguments.has(kLuaFlag)) {
      if (engine_ == HuntEngine::Measure)
        throw InputError("--engine measure needs an interpreter to time: give --lua COMMAND");
      return;
    }
    if (!onlyOnModel() && !arguments.has(kTimeFlag) && !budget_.evaluations)
      budget_.seconds = kMeasuringSeconds;
    outcome_.build = open(lua_, arguments.text(kLuaFlag));
    if (arguments.has(kHuntBaselineFlag))
      outcome_.baseline = open(other_, arguments.text(kHuntBaselineFlag));
    if (other_ && outcome_.build->name == outcome_.baseline->name) {
      outcome_.build->name = lua_->path();
      outcome_.baseline->name = other_->path();
    }
    identifyBuilds();
  }

  Report run() && {
    const auto rules = outcome_.identification.rules();
    // Two builds with the same rules are the same to the model.
    if (!measures() || (engine_ == HuntEngine::Auto && rules && (!other_ || rules != otherRules_)))
      huntOnModel();
    if (measures() && !budget_.interrupted()) huntOnInterpreter();
    if (!budget_.evaluations && measures()) outcome_.seconds = secondsSince(budget_.start);
    std::ranges::stable_sort(outcome_.findings, std::greater{}, [](const SavedFinding& shown) {
      return std::tuple{shown.isCrash(), shown.growth.aboveLinear(), shown.fails(), shown.growth};
    });
    return huntReport(game_, outcome_);
  }

private:
  bool onlyOnModel() const { return engine_ == HuntEngine::Model || engine_ == HuntEngine::Z3; }
  bool measures() const { return lua_ && !onlyOnModel(); }

  HuntedBuild open(std::optional<Interpreter>& lua, const std::string& command) const {
    lua.emplace(command, limits_).requireClock();
    return {lua->name(), lua->label(), lua->abilities()};
  }

  /// A build that crashes on the probes can still be measured.
  void identifyBuilds() {
    parallelFor(other_ ? 2 : 1, budget_.jobs, [&](std::size_t which) {
      if (which == 0)
        outcome_.identification =
            Identification::of(lua_->within(budget_.withGrace()), Misfit::Accept);
      else
        otherRules_ =
            Identification::of(other_->within(budget_.withGrace()), Misfit::Accept).rules();
    });
    if (const auto& identity = outcome_.identification.identity)
      game_.rules = identity->rules;
    else if (onlyOnModel() || budget_.interrupted())
      throw InputError(identityText(outcome_.identification));
  }

  void huntOnModel() {
    // Times differ from run to run, and a budget in evaluations promises the same output.
    std::optional<Interpreter> matching;
    if (!lua_ && !budget_.evaluations) matching = matchingInterpreter(game_.rules, limits_);
    const double kept =
        lua_ || matching ? std::min(kConfirmingSeconds / budget_.seconds, kModelShare) : 0;
    const Budget hunting = budget_.part(measures() ? kModelShare : 1 - kept);
    const Finders alone = engine_ == HuntEngine::Z3 ? Finders::Z3 : Finders::Breeder;
    const HuntResult result = hunt(game_, hunting, {onlyOnModel() ? alone : Finders::Both});
    outcome_.cycles = result.cycles;
    outcome_.bredAny = !result.findings.empty();
    outcome_.leadsLeft = result.leadsLeft;
    outcome_.modelEvaluations = result.evaluations;
    if (!budget_.evaluations) outcome_.seconds = secondsSince(hunting.start);
    std::vector<SavedFinding>& findings = outcome_.findings;
    for (const Finding& finding : result.findings)
      findings.push_back({.program = finding.program,
                          .growth = finding.growth,
                          .cause = finding.cause,
                          .explanation = finding.explanation,
                          .modelled = finding,
                          .reproducedBy = describeRules(game_.rules)});
    if (!other_) saveModelled(); // Confirming takes a while, and may be cut short.
    const Budget confirming =
        measures() ? budget_.part(1 - kLeastMeasuringShare).withGrace() : budget_.withGrace();
    if (const auto& lua = lua_ ? lua_ : matching)
      parallelFor(findings.size(), budget_.jobs,
                  [&](std::size_t at) { confirm(findings[at], lua->within(confirming)); });
    outcome_.unconfirmed =
        (lua_ || matching) && std::ranges::any_of(findings, [](const SavedFinding& shown) {
          return !shown.real && shown.growth.aboveLinear();
        });
    if (!other_) return;
    std::erase_if(findings, [](const SavedFinding& shown) { return !shown.onBaseline; });
    saveModelled();
  }

  /// It gets the baseline's measurement only if it is worse than that.
  void confirm(SavedFinding& shown, const Interpreter& lua) const {
    budget_.progress("confirming on " + lua.path());
    Confirmation real = confirmOn(measures() ? lua.withTimeoutAtMost(kConfirmingSeconds) : lua,
                                  shown.program, shown.growth, game_);
    bool outOfTime = real.measurement.unfinished() && !real.confirmed;
    if (other_ && real.confirmed) {
      Measurement there;
      const Outcome outcome = holdToBaseline(real.measurement, there, {lua, game_.rules},
                                             {other_->within(lua.limits().deadline), otherRules_},
                                             namedCase("finding", programText(shown.program)));
      outOfTime = outcome == Outcome::Open;
      if (outcome == Outcome::Failed) shown.onBaseline = std::move(there);
    }
    if (!outOfTime || shown.onBaseline) shown.real = std::move(real);
  }

  void saveModelled() {
    for (SavedFinding& shown : outcome_.findings) {
      const bool ofStrings =
          signatureOf(shown.cause, shown.program).keys == KeyStyleSpec::Type::String;
      shown.saved = outputs_.saveCase(stemFor(game_) + (ofStrings ? "-string-" : "-") +
                                          causeName(shown.cause),
                                      findingText(*shown.modelled, game_));
    }
  }

  void huntOnInterpreter() {
    const Budget children = budget_.withGrace();
    HuntTarget target{
        {lua_->within(children), outcome_.identification.rules()}, std::nullopt, game_.space};
    if (other_) target.baseline.emplace(Build{other_->within(children), otherRules_});
    for (const SavedFinding& shown : outcome_.findings)
      if (shown.real && shown.real->confirmed && shown.growth.isPower())
        target.known.insert(signatureOf(shown.cause, shown.program));
    outcome_.measured = huntByMeasuring(target, budget_.part(1));
    const std::vector<MeasuredFinding> found = std::move(outcome_.measured->findings);
    if (!found.empty()) // The costliest linear family is shown only for want of anything worse.
      std::erase_if(outcome_.findings,
                    [](const SavedFinding& shown) { return !shown.growth.aboveLinear(); });
    for (const MeasuredFinding& finding : found) outcome_.findings.push_back(saved(finding));
  }

  SavedFinding saved(const MeasuredFinding& finding) {
    const Growth growth = finding.measurement.growth();
    SavedFinding shown{.program = finding.candidate.program,
                       .growth = growth,
                       .cause = finding.blame.signature.cause,
                       .explanation =
                           explanationOf(finding, outcome_.identification.rules().has_value()),
                       .real = Confirmation{outcome_.build->name, finding.measurement, true,
                                            (finding.measurement.by(Source::Counts).growth == growth
                                                 ? "nodes grow as "
                                                 : "time grows as ") +
                                                growth.text()},
                       .onBaseline = finding.onBaseline};
    if (finding.modelMatch) shown.reproducedBy = finding.modelMatch->model;
    std::string header =
        shown.explanation + "\nFound on " + lua_->version() + " (" + lua_->name() + ")";
    if (!shown.fails()) {
      shown.statement = finding.blame.statement;
      header += ", where it grows as " + growth.text() +
                " for n a power of two: " + timesText(finding.measurement, finding.onBaseline);
    }
    std::string stem = fileStem(lua_->name()) + "-" + causeName(shown.cause);
    if (const int number = ++stemsUsed_[stem]; number > 1) stem += std::to_string(number);
    shown.saved = outputs_.saveCase(stem, finding.candidate.text(header + "."));
    return shown;
  }

  Outputs& outputs_;
  Game game_;
  Budget budget_;
  ChildLimits limits_;
  HuntEngine engine_;
  std::optional<Interpreter> lua_;
  std::optional<Interpreter> other_;
  std::optional<Rules> otherRules_;
  std::map<std::string, int> stemsUsed_;
  HuntOutcome outcome_;
};

Report runHunt(const Arguments& arguments, Outputs& outputs) {
  arguments.exclude(kLuaFlag, {kModelFlag, kRuleFlag});
  arguments.requireFor(kLuaFlag, {kHuntBaselineFlag});
  return HuntRun(arguments, outputs).run();
}

} // namespace

CommandSpec huntCommand() {
  return {
      .name = "hunt",
      .summary = "find families of slow inputs, as short Lua files",
      .description =
          "Breeds small programs with a size n and asks Z3 for cycles, then shrinks each finding "
          "and explains it. "
          "Alone it searches a model, and confirms on a matching interpreter on PATH. With --lua "
          "it also times programs on that interpreter, whatever it is, for 25 seconds unless "
          "--time is given. With --baseline it looks for the difference. Ctrl-C prints and saves "
          "the best so far.",
      .flags =
          withCommonFlags({kLuaFlag, kHuntBaselineFlag, kHuntEngineFlag, kModelFlag, kRuleFlag,
                           kCostFlag, kSpaceFlag, kOutFlag, kTimeoutFlag, kMemoryFlag, kEvalsFlag},
                          "7"),
      .examples = {"hunt", "hunt --model 5.5 --html hunt.html", "hunt --engine z3",
                   "hunt --model 5.3 --cost probes", "hunt --lua luajit",
                   "hunt --lua ./lua --baseline lua5.4"},
      .run = runHunt};
}

} // namespace luaadv::commands
