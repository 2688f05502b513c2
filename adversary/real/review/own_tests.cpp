#include "adversary/real/review/own_tests.hpp"

#include "adversary/real/process/helper.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::real {
namespace {

/// Lua's own tests take a minute or two under the sanitizers.
constexpr double kLongestTestSeconds = 1800;
constexpr std::ptrdiff_t kOutputLinesShown = 20;

/// The last lines, or the first of a sanitizer's report, without the paths of the copy.
std::string endOf(const HelperResult& result, const Built& built) {
  std::string text = result.errors.empty() ? result.output : result.errors;
  text.resize(std::min(text.find("\n    #0 "), text.size()));
  const auto lines = splitText(replaced(text, built.source.string() + "/", ""), '\n');
  return joined({lines.end() - std::min(kOutputLinesShown, std::ssize(lines)), lines.end()}, "\n");
}

} // namespace

TestRun runOwnTests(const TestPlan& plan, const BlockCounter& counter, const Builder& builder,
                    const Instruments& instruments, const Budget& budget) try {
  budget.progress("running the tree's own tests");
  const TemporaryFile notes("");
  const auto buildOf = [&](Side side) -> const Built& {
    return builder.build(instruments.patch.tree(side), plan.flavour);
  };
  const auto runOn = [&](Side side) {
    std::vector<std::string> settings = buildOf(side).environment;
    std::erase_if(settings,
                  [](const std::string& one) { return one.starts_with("ASAN_OPTIONS="); });
    // Tests of failing allocations ask for more than there is.
    settings.insert(settings.end(), {kStackOptions + std::string(":allocator_may_return_null=1"),
                                     "UBSAN_OPTIONS=symbolize=0:" + plan.ubsanOptions,
                                     "LUA_ADVERSARY_BLOCKS_RUN=" + notes.path()});
    return runHelper({.words = {"sh", "-c", plan.command},
                      .folder = buildOf(side).source,
                      .settings = settings,
                      .fixesAddresses = true},
                     budget.lasting(std::min(kLongestTestSeconds, budget.secondsLeft())));
  };
  const HelperResult first = runOn(Side::Patched);
  if (first.succeeded) {
    TestRun run{Answer::passed(), {}, counter.blocksIn(readScratchFile(notes.path()))};
    if (run.blocks.empty())
      run.answer = Answer::open("they never ran this build; name it by its path in the tree");
    return run;
  }
  const std::string output = endOf(first, buildOf(Side::Patched));
  if (!runOn(Side::Base).succeeded)
    return {
        Answer::open("they fail on the base too (" + output.substr(0, output.find('\n')) + ")")};
  if (runOn(Side::Patched).succeeded) return {Answer::open("they failed once, and then passed")};
  const std::string what =
      std::string("its own tests fail") +
      (plan.flavour == Flavour::Sanitized ? " with sanitizers and assertions" : "");
  return {Answer::failed(what), Fault{what, {}, output, stackIn(first.errors, instruments)}};
} catch (const BuildFailure& failure) {
  return {Answer::open("that build of the base fails (" + failure.firstWords() + ")")};
} catch (const InputError&) {
  return {Answer::open(budget.expired() ? kOutOfTime : "they did not end within half an hour")};
}

} // namespace luaadv::real
