#include "adversary/cli/commands.hpp"

namespace luaadv {

namespace {

std::vector<Flag> withCommonFlags(std::vector<Flag> flags) {
  flags.insert(flags.end(), {Flag::Time, Flag::Seed, Flag::Jobs, Flag::Json, Flag::Html});
  return flags;
}

} // namespace

// NOLINTNEXTLINE(readability-function-size): it is one table.
const std::vector<CommandSpec>& commands() {
  using enum Flag;
  static const std::vector<CommandSpec> all = {
      {"hunt",
       "",
       "find families of slow inputs, as short Lua files",
       "Searches over small programs with a size n, shrinks each finding, and explains it. With "
       "--lua it hunts on the rules of that build. "
       "Findings are confirmed on that build, or on a matching interpreter on PATH. Ctrl-C prints "
       "and saves the best so far.",
       withCommonFlags({Model, Rule, Cost, Space, OutFolder, Lua, Timeout, Memory, Evals}),
       {{Time, "7"}},
       {"hunt", "hunt --model 5.5 --html hunt.html", "hunt --model 5.3 --cost probes",
        "hunt --lua luajit"},
       runHunt},
      {"replay",
       "[CASE]",
       "give the costs of a case, and say what makes it slow",
       "Runs a case on the reference table. --model all sets the versions side by side, and then "
       "--time, 20 unless given, is for each of them.",
       withCommonFlags(
           {N, Events, Layout, Advise, Growth, Sweep, Keys, Column, KeyType, Model, Rule, Cost}),
       {},
       {"replay full-cache.lua --n 4096 --model all", "replay full-cache.lua --sweep 1000:10000",
        "replay packed-ids.lua --n 8 --model 5.3 --layout",
        "replay --keys ids.csv --column id --model all"},
       runReplay},
      {"search",
       "",
       "find the costliest sequence of N operations",
       "z3 and exhaustive prove their answer, and unless --time is given they get 60 seconds. "
       "Neither can do --cost probes; "
       "exhaustive takes N up to 256, and z3 with churn up to 24. auto tries for a proof where one "
       "is likely, and else runs greedy.",
       withCommonFlags({N, Engine, Model, Rule, Cost, Space, OutFile, Smt2, Evals}),
       {{Time, "10"}},
       {"search --space permutation --cost nodes --n 48",
        "search --cost nodes --n 1024 --engine greedy --time 3"},
       runSearch},
      {"prove",
       "",
       "prove a linear bound for every size, or refute it",
       "Takes the costs nodes and work. For churn it also gives the worst cost per operation that "
       "can be kept up for ever.",
       withCommonFlags({Model, Rule, Cost, Space, Capacity, OutFolder, Smt2, Evals}),
       {{Time, "7"}},
       {"prove --model paper-fix --cost nodes", "prove --model hardened --smt2 queries",
        "prove --cost nodes --capacity 128"},
       runProve},
      {"check",
       "[CASE...]",
       "run the corpus on a real interpreter, and compare it with a baseline",
       "Identifies the build, and measures each case up a ladder of sizes. Files and folders given "
       "as arguments are added to the corpus. "
       "Exits 1 if a case fails or regresses.",
       withCommonFlags({Lua, Baseline, Save, Tolerance, NoCorpus, Junit, Timeout, Memory}),
       {},
       {"check --lua lua5.4 --save baseline.json",
        "check --lua ./lua --baseline baseline.json --junit report.xml my-cases/"},
       runCheck},
      {"verify",
       "",
       "test a model's properties, or a real interpreter's correctness",
       "Runs generated sequences against std::unordered_map, and shrinks a failure to a small Lua "
       "file. "
       "It makes 200 trials on a model and 2,000 on an interpreter, or as many as fit --time.",
       withCommonFlags({Lua, Model, Rule, Trials, OutFolder, Timeout, Memory}),
       {},
       {"verify --model all", "verify --rule delete=unlink --trials 5000", "verify --lua lua5.4"},
       runVerify},
      {"simulate",
       "",
       "run the paper's random models",
       "Each operation inserts a new key with probability P, or else deletes a random one.",
       withCommonFlags({P, Ops, Runs, Permutation, Model, Rule}),
       {},
       {"simulate --p 0.75 --ops 1e7 --runs 4", "simulate --permutation 100000 --model 5.5"},
       runSimulate},
      {"paper",
       "",
       "rediscover the results of the paper by Martínez, Nicaud and Rotondo",
       "Runs the engines and the simulations afresh, and prints each claim beside what they found. "
       "Exits 1 if one is not reproduced.",
       withCommonFlags({OutFolder, Model, Rule}),
       {{OutFolder, "findings/paper"}},
       {"paper --html paper.html"},
       runPaper},
  };
  return all;
}

} // namespace luaadv
