#include "adversary/cli/flags.hpp"

#include "adversary/model/prove/steady_state.hpp"

#include <algorithm>

namespace luaadv {

namespace {

// clang-format off
constexpr auto kFlags = std::to_array<FlagSpec>({
    {Flag::Model, "--model", "NAME", "the version of Lua to model", "5.4"},
    {Flag::Rule, "--rule", "NAME=VALUE", "change one of the model's rules; may be repeated"},
    {Flag::Cost, "--cost", "NAME", "rehashes, nodes, work, calls or probes", "work"},
    {Flag::Space, "--space", "NAME", "churn (any keys, inserts and deletes), insert (any keys) or permutation (each of 1..N once)", "churn"},
    {Flag::Time, "--time", "SECONDS", "stop after about this long", "", 0.001, 1e7},
    {Flag::Evals, "--evals", "N", "a budget in evaluations in place of time; gives the same output on any --jobs", "", 1, 1e15},
    {Flag::Seed, "--seed", "N", "for random choices and string hashes", "1", 0, 0x1p63},
    {Flag::Jobs, "--jobs", "N", "how many cores to use; all of them unless given", "", 1, 1024},
    {Flag::Json, "--json", "", "print JSON in place of text"},
    {Flag::Html, "--html", "FILE", "also write a page with plots"},
    {Flag::N, "--n", "N", "the size: a case's n, or the number of operations to search for", "", 0, 0x1p53},
    {Flag::Events, "--events", "", "list every rehash"},
    {Flag::Layout, "--layout", "", "draw the final table's chains"},
    {Flag::Growth, "--growth", "", "tell how the cost grows as n doubles, from 256 or from --n"},
    {Flag::Sweep, "--sweep", "FROM:TO", "give the cost per operation across n, and the dangerous ranges", "", 1, 1e8},
    {Flag::Advise, "--advise", "", "if the case is slow, try other n to find the nearest that are not; implied by --model all"},
    {Flag::Keys, "--keys", "FILE", "in place of a case, insert these keys: one a line, or a CSV column"},
    {Flag::Column, "--column", "NAME", "the column with the keys, by its header or its number from 1"},
    {Flag::KeyType, "--key-type", "TYPE", "auto, number or string", "auto"},
    {Flag::Engine, "--engine", "NAME", "auto, greedy, z3, exhaustive or random", "auto"},
    {Flag::OutFile, "--out", "FILE", "where to write the case; in findings/ unless given"},
    {Flag::OutFolder, "--out", "DIR", "where to write cases", "findings"},
    {Flag::Smt2, "--smt2", "DIR", "write the queries, for another solver to check"},
    {Flag::Capacity, "--capacity", "M", "the largest hash part, for the steady state", "64", 1, kMaxCapacity},
    {Flag::P, "--p", "P", "the probability of an insert", "0.75", 0, 1},
    {Flag::Ops, "--ops", "T", "operations in each run", "1000000", 1, 1e9},
    {Flag::Runs, "--runs", "R", "how many runs to average", "20", 1, 1e7},
    {Flag::Permutation, "--permutation", "N", "insert 1..N in random order, in place of random churn", "", 1, 1 << 26},
    {Flag::Lua, "--lua", "PATH", "a Lua interpreter, by its path or its name on PATH"},
    {Flag::Baseline, "--baseline", "PATH|FILE", "compare with another interpreter, or with a file from --save"},
    {Flag::Save, "--save", "FILE", "save the measurements as a baseline"},
    {Flag::Tolerance, "--tolerance", "SHARE", "how much counts and memory may rise before that is a regression", "0.1", 0, 1e6},
    {Flag::Junit, "--junit", "FILE", "also write JUnit XML"},
    {Flag::NoCorpus, "--no-corpus", "", "run only the cases given"},
    {Flag::Timeout, "--timeout", "SECONDS", "stop one run of the interpreter after this long", "10", 0.01, 1e6},
    {Flag::Memory, "--memory", "MIB", "stop one run of the interpreter at this much memory", "2048", 16, 1e7},
    {Flag::Trials, "--trials", "N", "generated sequences for each property", "", 1, 1e12},
});
// clang-format on

} // namespace

const FlagSpec& specOf(Flag flag) { return *std::ranges::find(kFlags, flag, &FlagSpec::flag); }

} // namespace luaadv
