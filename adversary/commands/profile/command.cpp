#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/commands/profile/report.hpp"
#include "adversary/commands/profile/sections.hpp"
#include "adversary/present/flame_graph.hpp"
#include "adversary/support/inputs.hpp"
#include "core/case/text.hpp"

#include <unistd.h>

namespace luaadv::commands {
namespace {

Choices verdictsToFailOn() { return {"slow"}; }

// clang-format off
constexpr Flag kProfileGrowthFlag{"--growth", "",
    "run it again with its size halved or doubled, and tell how each line's time grows; the size is "
    "its first argument that is a whole number"};
constexpr Flag kFromHostFlag{"--from-host", "",
    "report on what standard input holds; the module for hosts that embed Lua runs this"};
constexpr Flag kFoldedFlag{.name = "--folded", .argument = "FILE",
    .help = "write the stacks, as flamegraph.pl and speedscope read them", .takes = Takes::OutputFile,
    .writes = FileKind::Stacks};
constexpr Flag kFailOnFlag{.name = "--fail-on", .argument = "VERDICT",
    .help = "exit with status 1 on this verdict", .choices = verdictsToFailOn};
constexpr Flag kMaxPauseFlag{.name = "--max-pause", .argument = "MS",
    .help = "exit with status 1 if one operation takes more milliseconds", .least = 0.1,
    .most = 1e7};
constexpr Flag kSaveProfileFlag{.name = "--save", .argument = "FILE",
    .help = "save the profile, to compare a later one with", .takes = Takes::OutputFile,
    .writes = FileKind::Profile};
constexpr Flag kProfileBaselineFlag{.name = "--baseline", .argument = "FILE",
    .help = "show what has changed since a profile from --save", .takes = Takes::InputFile};
// clang-format on

/// Debian's comes first, since `./run` installs it and `lua` may be any of them.
std::string usualInterpreter() {
  for (const char* name : {"lua5.4", "lua", "lua5.5", "lua5.3", "luajit", "lua5.2", "lua5.1"})
    if (findOnPath(name)) return name;
  throw InputError("no Lua interpreter is on PATH; name one with --lua COMMAND");
}

ProfileTerms termsOf(const Arguments& arguments, const Outputs& outputs) {
  ProfileTerms terms{arguments.has(kFailOnFlag)};
  if (terms.failsIfSlow && arguments.text(kFailOnFlag) != "slow")
    throw InputError("--fail-on takes slow, not '" + arguments.text(kFailOnFlag) + "'");
  if (arguments.has(kMaxPauseFlag)) terms.longestPause = arguments.number(kMaxPauseFlag) / 1000;
  if (!arguments.has(kProfileBaselineFlag)) return terms;
  const std::string baseline = readFile(arguments.text(kProfileBaselineFlag));
  terms.baseline = SavedProfile::parse(baseline, arguments.text(kProfileBaselineFlag));
  terms.savesOverBaseline = outputs.wouldReplace(kSaveProfileFlag, baseline);
  return terms;
}

void writeProfileFiles(const ProgramDiagnosis& diagnosis, const ProfileTerms& terms,
                       Outputs& outputs) {
  outputs.write(kFoldedFlag, [&] { return foldedStacks(flameGraphOf(diagnosis)); });
  outputs.save(kSaveProfileFlag, objectionToSaving(diagnosis, terms),
               [&] { return SavedProfile::of(diagnosis).text(); });
}

ProfiledRun runOfHost() {
  const SharedRecording recording = recordingIn(STDIN_FILENO);
  if (!recording)
    throw InputError("standard input holds no recording from this build's lua-adversary.profile");
  return {recording};
}

Report runProfile(const Arguments& arguments, Outputs& outputs) {
  arguments.exclude(kFromHostFlag, {kLuaFlag, kProfileGrowthFlag, kTimeFlag});
  std::vector<std::string> words = arguments.operands();
  const ProfileTerms terms = termsOf(arguments, outputs);
  const auto reportOnRun = [&](const std::string& program, ProfiledRun run) {
    const ProgramDiagnosis diagnosis = diagnoseRun(std::move(run));
    writeProfileFiles(diagnosis, terms, outputs);
    return profileReport(program, diagnosis, terms);
  };
  if (arguments.has(kFromHostFlag) && words.empty())
    return reportOnRun("the host's Lua", runOfHost());
  if (words.empty() || arguments.has(kFromHostFlag))
    throw InputError("profile takes one program, and then its arguments: profile PROGRAM -- ARGS");
  const bool scales = arguments.has(kProfileGrowthFlag);
  const std::filesystem::path path = casePath(words[0]);
  const std::string name = inputName(path);
  // A pipe can be read only once, and that is for the interpreter.
  const bool isFile = std::filesystem::is_regular_file(path);
  if (scales && !isFile)
    throw InputError("--growth runs the program several times, so it needs a file, not " + name);
  const bool isPipe = path == kStandardInput || std::filesystem::is_other(path);
  const std::string source = isPipe ? "" : readFile(path);
  words[0] = path.string().starts_with('-') && !isPipe ? "./" + path.string() : path.string();

  const Profiler profiler(arguments.has(kLuaFlag) ? arguments.text(kLuaFlag) : usualInterpreter(),
                          scales);
  const Streams streams = arguments.has(kJsonFlag) ? Streams::OutputToErrors : Streams::Inherited;
  const Budget budget = chosenDeadline(arguments);
  if (!scales) return reportOnRun(name, profiler.run(words, streams, budget));
  const Scaling scaling =
      profileAtSizes(profiler, SizedProgram::of(words, source), streams, budget);
  writeProfileFiles(scaling.runs.back().diagnosis, terms, outputs);
  return scalingReport(name, scaling, terms);
}

} // namespace

CommandSpec profileCommand() {
  return {
      "profile",
      {"PROGRAM [-- ARGS]", Takes::InputFile, corpusNames},
      "find the lines of your program on which tables cost time, and why",
      "Runs a Lua program as it is, on the real interpreter: lua5.4 unless --lua names another "
      "of 5.1 to 5.5 or LuaJIT. For each line on which tables cost time it gives the cause, the "
      "share of the run, the table, the callers and what to change. It also lists the longest "
      "pauses and the tables that only grow. The report also comes if the program "
      "fails, exits or is stopped with Ctrl-C. With --json, the program's own output goes to "
      "standard error. PROGRAM may also be the name of a case in the corpus.",
      {kLuaFlag, kProfileGrowthFlag, kFailOnFlag, kMaxPauseFlag, kSaveProfileFlag,
       kProfileBaselineFlag, kFoldedFlag, kFromHostFlag, kTimeFlag, kJsonFlag, kHtmlFlag},
      {"profile field-shift-queue -- 10000", "profile --lua luajit field-full-cache -- 4096",
       "profile --growth field-shift-queue --html queue.html"},
      runProfile};
}

} // namespace luaadv::commands
