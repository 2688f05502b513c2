// Replay against lua5.4 on the same files, what each engine reaches on equal budgets, and how fast
// programs are measured.
#include "adversary/model/hunt/hunt.hpp"
#include "adversary/model/search/engines.hpp"
#include "adversary/present/text.hpp"
#include "adversary/real/build/wrapper.hpp"
#include "adversary/real/hunt/hunt.hpp"
#include "adversary/real/review/hunt.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/inputs.hpp"
#include "tests/benchmark/mutants.hpp"
#include "tests/benchmark/profiles.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/lua_tree.hpp"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <thread>

namespace luaadv::tests {
namespace {

constexpr int kRepeats = 9;

struct Footprint {
  double seconds = HUGE_VAL;
  std::uint64_t kibibytes = 0;

  /// A child starts with its parent's peak of memory, so a small parent, GNU time, reports it.
  void measure(const Sandbox& sandbox, Words words) {
    words.insert(words.begin(), {"time", "-f", "%M"});
    const auto start = Clock::now();
    const Ended ended = sandbox.run(words);
    seconds = std::min(seconds, secondsSince(start));
    if (ended.status != 0) throw std::runtime_error(ended.err);
    kibibytes = std::max<std::uint64_t>(kibibytes, std::stoull(ended.err));
  }
};

Grid replayAgainstLua() {
  const Sandbox sandbox;
  Grid grid{{"case", "n", "replay", "lua5.4", "times as fast", "replay KiB", "lua5.4 KiB"}};
  // Each size takes Lua half a second or more, so that starting a process does not count.
  for (const auto& [name, n] : {std::pair{"paper-example-1", "16384"},
                                {"paper-example-2", "1048576"},
                                {"paper-example-2", "2097152"},
                                {"field-full-cache", "400000"}}) {
    Footprint ours;
    Footprint theirs;
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
      ours.measure(sandbox, Sandbox::tool({"replay", corpusFile(name), "--n", n}));
      theirs.measure(sandbox, {"lua5.4", corpusFile(name), n});
    }
    grid.rows.push_back({name, n, duration(ours.seconds), duration(theirs.seconds),
                         rounded(theirs.seconds / ours.seconds), grouped(ours.kibibytes),
                         grouped(theirs.kibibytes)});
  }
  return grid;
}

/// The most that a hunt's findings cost within the problem's length, at any power of two.
std::uint64_t costByHunting(const Problem& problem, const Budget& budget) {
  std::uint64_t best = 0;
  for (const Finding& finding : hunt(problem, budget, {Finders::Breeder}).findings)
    for (std::int64_t n = 1; n <= problem.n; n *= 2)
      if (const Costs costs = runProgram(finding.program, problem.rules, n, UINT64_MAX).costs;
          costs.ops <= problem.n)
        best = std::max(best, costs[problem.cost]);
  return best;
}

Grid enginesOnEqualBudgets() {
  Grid grid{{"problem", "budget", "random", "greedy", "hunt", "hunt took"}};
  for (const Problem& problem : {Problem{{{}, Space::Churn, Cost::Nodes}, 4096},
                                 Problem{{{}, Space::Permutation, Cost::Nodes}, 49'152}})
    for (const double seconds : {0.1, 0.5, 3.0}) {
      Grid::Row row = {describeGame(problem) + ", " + grouped(problem.n), duration(seconds)};
      for (const Engine engine : {Engine::Random, Engine::Greedy})
        row.push_back(grouped(search(engine, problem, {.seconds = seconds}).cost));
      const Budget budget{.seconds = seconds};
      row.push_back(grouped(costByHunting(problem, budget)));
      row.push_back(duration(secondsSince(budget.start)));
      grid.rows.push_back(row);
    }
  return grid;
}

/// The peer is a process for each program, which is what measuring would cost without its children.
Grid programsMeasured() {
  constexpr int kProcesses = 500;
  const Sandbox sandbox;
  sandbox.write("small.lua", "local t = {} for i = 1, 512 do t[-i] = true end");
  const auto rateOf = [](auto run) {
    const auto start = Clock::now();
    const auto count = static_cast<double>(run());
    return count / secondsSince(start);
  };
  const double alone = rateOf([&] {
    for (int done = 0; done < kProcesses; ++done) sandbox.run({"lua5.4", "small.lua"});
    return kProcesses;
  });
  const unsigned cores = std::thread::hardware_concurrency();
  Grid grid{{"flags", "programs a second and core", "a process for each", "times as fast"}};
  // Confirming the findings takes a fixed time, and against itself there are none.
  for (const Words& flags :
       {Words{"--time", "10"}, {"--time", "25"}, {"--time", "25", "--baseline", "lua5.4"}}) {
    Words words{"hunt",    "--lua",  "lua5.4", "--engine",
                "measure", "--json", "--jobs", std::to_string(cores)};
    words.insert(words.end(), flags.begin(), flags.end());
    const double rate =
        rateOf([&] { return sandbox.runTool(words).json()["measuring"]["programs"].count(); }) /
        cores;
    grid.rows.push_back({joined(flags, " "), rounded(rate), rounded(alone), rounded(rate / alone)});
  }
  return grid;
}

/// Each hunt gets the builds that `review` makes, and twice the time until it finds something.
Grid steeredAgainstTimed() {
  constexpr double kShortestHunt = 0.25;
  constexpr double kLongestHunt = 16;
  constexpr double kSecondsForARate = 8;
  const unsigned cores = std::thread::hardware_concurrency();
  Grid grid{{"slowdown", "steered: programs a second and core", "first finding",
             "timed: programs a second and core", "first finding"}};
  for (const Plant& plant :
       {restartedSearch(), dawdlingNext(), dawdlingInsertInTheMiddle(), doubledHashPart()}) {
    const LuaTree tree;
    tree.plant(plant);
    const auto source = tree.sandbox() / "tree";
    const Patch patch({baseTree(source, "HEAD"), workingTree(source)});
    const Builder builder({}, {.jobs = cores});
    const auto plain = forBoth([&](Side side) {
      return Interpreter(Launch{{builder.build(patch.tree(side), Flavour::Plain).binary}}, {});
    });
    const auto blocks = forBoth([&](Side side) {
      const Built& built = builder.build(patch.tree(side), Flavour::Counted);
      return BlockCounter(built, Interpreter(Launch{{built.binary}}, {}));
    });
    const auto bytes = forBoth([&](Side side) { return ByteCounter(plain[side], Weighing::Peak); });
    const Instruments instruments{
        patch, plain, {}, {&blocks.base, &blocks.patched}, {&bytes.base, &bytes.patched}, 0.1};
    struct Haul {
      std::uint64_t programs = 0;
      bool found = false;
    };
    const auto steered = [&](const Budget& budget) {
      const SteeredHunt hunt = huntBySteering(instruments, coverageOf(patch, instruments.blocks),
                                              {}, budget, {.jobs = cores});
      return Haul{hunt.programs, !hunt.findings.empty()};
    };
    const auto timed = [&](const Budget& budget) {
      const MeasuredHunt hunt = huntByMeasuring({{plain.patched}, Build{plain.base}}, budget);
      return Haul{hunt.programs, !hunt.findings.empty()};
    };
    Grid::Row& row = grid.rows.emplace_back(Grid::Row{plant.name});
    for (const auto& hunt : {std::function<Haul(const Budget&)>(steered), {timed}}) {
      const auto programs = hunt({.seconds = kSecondsForARate, .jobs = cores}).programs;
      row.emplace_back(rounded(static_cast<double>(programs) / kSecondsForARate / cores));
      row.emplace_back("none in " + duration(kLongestHunt));
      for (Budget budget{.seconds = kShortestHunt, .jobs = cores}; budget.seconds <= kLongestHunt;
           budget = budget.lasting(2 * budget.seconds))
        if (hunt(budget).found) {
          row.back() = duration(secondsSince(budget.start));
          break;
        }
    }
  }
  return grid;
}

/// It needs a tree, so it runs only when it is asked for.
int runMutants(const Words& words) {
  const auto isNumber = [](const std::string& word) {
    constexpr std::size_t kMostDigits = 18;
    return !word.empty() && word.size() <= kMostDigits &&
           word.find_first_not_of("0123456789") == word.npos;
  };
  try {
    if (words.empty() || words.size() > 3 || !std::all_of(words.begin() + 1, words.end(), isNumber))
      throw InputError("usage: ./run benchmark mutants TREE [SEED [COUNT]]");
    MutantPlan plan{words[0]};
    if (words.size() > 1) plan.seed = std::stoull(words[1]);
    if (words.size() > 2) plan.count = std::stoull(words[2]);
    std::cout << terminalText(scoreOnMutants(plan), {});
    return 0;
  } catch (const InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}

} // namespace
} // namespace luaadv::tests

int main(int argc, char** argv) {
  using namespace luaadv;
  using namespace tests;
  if (const auto status = runAsWrapper({argv, argv + argc})) return *status;
  if (argc > 1 && argv[1] == std::string("mutants")) return runMutants({argv + 2, argv + argc});
  struct Part {
    std::string name;
    std::string title;
    Grid (*run)();
  };
  const std::string best = ": the best of " + std::to_string(kRepeats) + " alternating runs";
  for (const auto& [name, title, run] :
       {Part{"replay", "Replay against lua5.4" + best, replayAgainstLua},
        Part{"search", "Cost reached on one core", enginesOnEqualBudgets},
        Part{"hunt", "Measuring on lua5.4, with shrinking and ladders counted in",
             programsMeasured},
        Part{"review", "The steered hunt against the timed one, on slowdowns planted in Lua 5.2",
             steeredAgainstTimed},
        Part{"profile", "Healthy programs alone, and times as long when profiled: medians",
             healthyProgramsProfiled},
        Part{"profile", "Slow programs alone, and times as long when profiled: medians",
             slowProgramsProfiled},
        Part{"advice", "Programs as they are, and with the advice of profile taken: medians",
             adviceTaken}})
    if (argc < 2 || name == argv[1])
      std::cout << terminalText({title, {{run()}}}, {}) << '\n' << std::flush;
}
