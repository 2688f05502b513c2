// The flags that several commands share, and the functions that read them.
#pragma once

#include "adversary/cli/arguments.hpp"
#include "adversary/real/interpreter/cases.hpp"
#include "core/models.hpp"
#include "properties/trials/features.hpp"

namespace luaadv::cli {

// clang-format off
inline constexpr Flag kModelFlag{.name = "--model", .argument = "NAME",
    .help = "the Lua to model, such as 5.3, 5.4.2 or luajit; `help models` lists them",
    .fallback = "5.4", .choices = modelChoices};
inline constexpr Flag kModelsFlag{.name = "--model", .argument = "NAME",
    .help = "the Lua to model, such as 5.3, 5.4.2 or luajit, or all; `help models` lists them",
    .fallback = "5.4", .choices = modelChoicesAndAll};
inline constexpr Flag kRuleFlag{.name = "--rule", .argument = "NAME=VALUE",
    .help = "change one of the model's rules; may be repeated; `help rules` lists them",
    .choices = ruleChoices};
inline constexpr Flag kCostFlag{.name = "--cost", .argument = "NAME",
    .help = "what to count: work (the slots and nodes that rehashes touch), nodes, rehashes, calls "
            "or probes; `help costs` explains them",
    .fallback = "work", .choices = choicesIn<kCostNames>};
inline constexpr Flag kSpaceFlag{.name = "--space", .argument = "NAME",
    .help = "churn (any keys, inserts and deletes), insert (any keys) or permutation (each of 1..N "
            "once)",
    .fallback = "churn", .choices = choicesIn<kSpaceNames>};
inline constexpr Flag kTimeFlag{"--time", "SECONDS", "stop after about this long", "", 0.001, 1e7};
inline constexpr Flag kEvalsFlag{"--evals", "N",
    "a budget in evaluations in place of time; gives the same output on any --jobs", "", 1, 1e15};
inline constexpr Flag kSeedFlag{"--seed", "N", "for random choices and string hashes", "1", 0, 0x1p63};
inline constexpr Flag kJobsFlag{"--jobs", "N",
    "how many cores to use; all of them unless given", "", 1, 1024};
inline constexpr Flag kJsonFlag{"--json", "", "print JSON in place of text"};
inline constexpr Flag kHtmlFlag{.name = "--html", .argument = "FILE",
    .help = "also write a page with plots", .takes = Takes::OutputFile, .writes = FileKind::Page};
inline constexpr Flag kJunitFlag{.name = "--junit", .argument = "FILE",
    .help = "also write JUnit XML", .takes = Takes::OutputFile, .writes = FileKind::Junit};
inline constexpr Flag kLuaFlag{.name = "--lua", .argument = "COMMAND",
    .help = "a Lua interpreter: a path, a name on PATH, or several words such as \"luajit -joff\"",
    .takes = Takes::Interpreter};
inline constexpr Flag kTimeoutFlag{"--timeout", "SECONDS",
    "stop one run of the interpreter after this long, not counting waits for a core",
    "10", 0.01, 1e6};
inline constexpr Flag kMemoryFlag{"--memory", "MIB",
    "stop one run of the interpreter at this much memory", "2048", 16, 1e7};
inline constexpr Flag kToleranceFlag{"--tolerance", "SHARE",
    "how much counts and memory may rise before that is a regression", "0.1", 0, 1e6};
inline constexpr Flag kNoCorpusFlag{"--no-corpus", "", "run only the cases given"};
inline constexpr Flag kWithoutFlag{.name = "--without", .argument = "FEATURE",
    .help = "leave features out, as in weak,ephemerons; may be repeated",
    .choices = choicesIn<kFeatureWords>};
// clang-format on

/// `flags`, then those of every command that runs something. `seconds` is the default of --time.
std::vector<Flag> withCommonFlags(std::vector<Flag> flags, std::string_view seconds = {});

/// `--model`, which may be `all`, with each `--rule` applied.
std::vector<Model> chosenModels(const Arguments& arguments);
Rules chosenRules(const Arguments& arguments);
Cost chosenCost(const Arguments& arguments);
Game chosenGame(const Arguments& arguments);
/// Only `--time` and Ctrl-C.
Budget chosenDeadline(const Arguments& arguments);
Budget chosenBudget(const Arguments& arguments);
ChildLimits chosenLimits(const Arguments& arguments);
/// `paths`, the operands, and the corpus unless --no-corpus is given.
std::vector<NamedCase> chosenCases(const Arguments& arguments,
                                   std::vector<std::filesystem::path> paths = {});
Features chosenUnwanted(const Arguments& arguments);

} // namespace luaadv::cli
