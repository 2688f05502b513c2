#include "tests/benchmark/mutants.hpp"

#include "adversary/real/build/builder.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "tests/support/mutations.hpp"
#include "tests/support/sandbox.hpp"

#include <iostream>

namespace luaadv::tests {
namespace {

/// Ten times what Lua's own tests take. A longer run counts as one that has caught the mutant.
constexpr const char* kPeerLimits = "ulimit -v 4000000; ulimit -S -s 1100; timeout 20";

/// One copy of the tree, in which make rebuilds only what a mutation touches.
class Workbench {
public:
  explicit Workbench(const std::filesystem::path& source)
      : tree_(workingTree(source)), recipe_(recipeFor(tree_, {})),
        source_(sandbox_ / "tree" / tree_.folder) {
    tree_.writeTo(sandbox_ / "tree");
    if (const Ended made = make(); made.status != 0)
      throw InputError("the tree does not build: " + made.err);
    built_ = {sandbox_ / "tree", interpreterIn(source_, {})};
    stockCode_ = built_.machineCode();
    hasPeer_ = std::filesystem::exists(source_ / "testes/all.lua") && !peerFails();
    if (verify().status != 0) throw InputError("the tree does not pass verify as it is");
  }

  const Snapshot& tree() const { return tree_; }
  bool hasPeer() const { return hasPeer_; }

  /// Why it is no mutant to count, if it is not.
  std::optional<std::string> build(const Mutation& mutation) {
    if (!mutated_.empty()) writeScratchFile(source_ / mutated_, tree_.files.at(mutated_).bytes);
    mutated_ = mutation.file;
    writeScratchFile(source_ / mutated_, mutation.appliedTo(tree_.files.at(mutated_).bytes));
    if (make().status != 0) return "do not compile";
    if (built_.machineCode() == stockCode_) return "compile to the same code";
    sandbox_.write("start.lua", R"(print("a" .. 1))");
    if (sandbox_.run({"timeout", "2", built_.binary, "start.lua"}).out != "a1\n")
      return "do not start";
    return std::nullopt;
  }
  Ended verify() const { return sandbox_.runTool({"verify", "--lua", built_.binary, "--json"}); }
  /// Without the tests that need a C library of their own, or minutes.
  bool peerFails() const {
    return inFolder(source_ / "testes", std::string(kPeerLimits) + R"( "$1" -e_U=true all.lua)")
               .status != 0;
  }

private:
  Ended inFolder(const std::filesystem::path& folder, const std::string& line) const {
    return sandbox_.run({"sh", "-c", "cd \"$0\" || exit; " + line, folder, built_.binary});
  }
  Ended make() const {
    return inFolder(source_ / recipe_.folder, "export MAKEFLAGS=-j$(nproc); " + recipe_.command);
  }

  Sandbox sandbox_;
  Snapshot tree_;
  Recipe recipe_;
  std::filesystem::path source_;
  Built built_;
  std::string stockCode_;
  std::string mutated_;
  bool hasPeer_ = false;
};

struct Score {
  std::uint64_t mutants = 0;
  std::uint64_t byVerify = 0;
  std::uint64_t withoutVerdict = 0;
  std::uint64_t byPeer = 0;
  std::uint64_t byPeerAlone = 0;
};

} // namespace

Document scoreOnMutants(const MutantPlan& plan) {
  Workbench bench(plan.tree);
  std::map<std::string, Score> scores;
  std::map<std::string, std::uint64_t> setAside;
  Score& total = scores["all"];
  Document survivors;
  for (const Mutation& mutation : mutationsOf(bench.tree(), plan.seed)) {
    if (total.mutants == plan.count) break;
    if (const auto why = bench.build(mutation)) {
      ++setAside[*why];
      continue;
    }
    const auto start = Clock::now();
    const int status = bench.verify().status;
    const std::string verdict = (status == 1   ? "caught in "
                                 : status == 0 ? "passed in "
                                               : "no verdict in ") +
                                duration(secondsSince(start));
    const bool byPeer = bench.hasPeer() && bench.peerFails();
    for (Score* score : {&total, &scores[mutation.file]}) {
      ++score->mutants;
      score->byVerify += status == 1 ? 1 : 0;
      score->withoutVerdict += status > 1 ? 1 : 0;
      score->byPeer += byPeer ? 1 : 0;
      score->byPeerAlone += byPeer && status != 1 ? 1 : 0;
    }
    const std::string line = mutation.file + ":" + std::to_string(mutation.line) + ": " + verdict +
                             (byPeer ? ", its own tests fail: " : ": ") + mutation.before +
                             "  ->  " + mutation.after;
    std::cerr << total.mutants << ". " << line << '\n';
    if (status != 1) survivors.say(line);
  }

  Document document{"Mutants of " + bench.tree().label + " from seed " + std::to_string(plan.seed)};
  Grid grid{
      {"file", "mutants", "verify catches", "no verdict", "its own tests catch", "only they"}};
  for (const auto& [file, score] : scores)
    grid.rows.push_back(
        {file, grouped(score.mutants), grouped(score.byVerify), grouped(score.withoutVerdict),
         bench.hasPeer() ? grouped(score.byPeer) : "none to run", grouped(score.byPeerAlone)});
  document.add(grid);
  for (const auto& [why, count] : setAside)
    document.say("Not counted: " + grouped(count) + " that " + why + ".");
  document.say("Each of these is either a miss or changes no answer. Only reading tells which.");
  document.blocks.insert(document.blocks.end(), survivors.blocks.begin(), survivors.blocks.end());
  return document;
}

} // namespace luaadv::tests
