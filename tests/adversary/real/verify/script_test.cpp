// The state machine's steps, as the scripts that real interpreters run.
#include "adversary/real/verify/trial_group.hpp"
#include "properties/trials/library.hpp"
#include "properties/trials/simplify.hpp"
#include "properties/trials/state.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

class StockLua {
public:
  explicit StockLua(const std::string& command)
      : lua_(command, {.seconds = kAmpleSeconds}), offer_(offerOf(lua_, {})) {}

  const Offer& offer() const { return offer_; }

  /// `prelude` may break the interpreter first.
  testing::AssertionResult passes(const Steps& steps, std::uint64_t rounds = 1,
                                  const std::string& prelude = {}) const {
    const std::string text = scriptOf(offer_, steps, Variation::Names).text(rounds);
    const Ending ending = runMarked(lua_, prelude + text, kAmpleSeconds);
    if (ending.how == Ending::How::Passed) return testing::AssertionSuccess();
    return testing::AssertionFailure() << ending.cause << "\n" << text;
  }

private:
  static constexpr double kAmpleSeconds = 60;
  Interpreter lua_;
  Offer offer_;
};

Keys upTo(int last) { return {Datum::integer(0), 1, 1, last}; }

class Shrinking : public testing::TestWithParam<std::string> {};

/// Or shrinking could turn a true fault into a false one.
TEST_P(Shrinking, MakesOnlyTrialsThatASoundBuildPasses) {
  constexpr int kCandidatesOfATrial = 60;
  constexpr std::uint64_t kFirstOfUsualSize = 102;
  constexpr double kShareAdopted = 0.1;
  const StockLua lua(GetParam());
  Random random(testSeed());
  for (std::uint64_t done = 0; done < setting("LUA_ADVERSARY_TRIALS", 60); ++done) {
    int left = kCandidatesOfATrial;
    const auto adopt = [&](const Steps& candidate) {
      --left;
      if (!random.chance(kShareAdopted)) return false;
      EXPECT_TRUE(lua.passes(candidate));
      return true;
    };
    simplifySteps(numberedTrial(lua.offer().dialect, testSeed(), kFirstOfUsualSize + done).steps,
                  adopt, [&] { return left <= 0 || HasFailure(); });
  }
}

Steps everyMetacall(int results) {
  constexpr int kMoreThanThereAre = 60;
  Steps steps;
  for (int which = 0; which < kMoreThanThereAre; ++which)
    steps.emplace_back(step::Metacall{which, results});
  return steps;
}

TEST_P(Shrinking, EveryWayToAMetamethodPassesOnASoundBuild) {
  const StockLua lua(GetParam());
  for (const int results : {0, 1, 5}) EXPECT_TRUE(lua.passes(everyMetacall(results)));
}

TEST(Scripts, HoldAMetamethodToEachArgumentAndToItsResults) {
  const StockLua lua("lua5.4");
  const auto wrapping = [](const std::string& event, const std::string& call) {
    return "local set = setmetatable; function setmetatable(t, m) local f = m." + event +
           R"(; if type(f) == "function" and not m.done then m.done = true; m.)" + event +
           " = function(a, b, ...) return " + call + " end end return set(t, m) end ";
  };
  EXPECT_TRUE(lua.passes(everyMetacall(5), 1, wrapping("__len", "f(a, b, ...)")));
  for (const char* call : {"f(a, nil)", "f(a)", "f(a, b, b)"})
    EXPECT_FALSE(lua.passes(everyMetacall(1), 1, wrapping("__len", call))) << call;
  EXPECT_FALSE(lua.passes(everyMetacall(5), 1, wrapping("__pairs", "(f(a))")));
}

INSTANTIATE_TEST_SUITE_P(Each, Shrinking,
                         testing::Values("lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"),
                         [](const auto& test) { return identifier(test.param); });

TEST(Scripts, ATrialDependsOnItsSeedAndNumberAlone) {
  const StockLua lua("lua5.4");
  const auto scriptFor = [&](std::uint64_t seed) {
    std::vector<Trial> trials;
    for (std::uint64_t number = 200; number < 212; ++number)
      trials.push_back(numberedTrial(lua.offer().dialect, seed, number));
    return TrialGroup(lua.offer(), std::move(trials), 200).script();
  };
  EXPECT_EQ(scriptFor(1), scriptFor(1));
  EXPECT_NE(scriptFor(1), scriptFor(2));
}

TEST(Scripts, EachExtentIsReachedByAStepThatAStockBuildPasses) {
  for (const char* command : {"lua5.1", "lua5.4"}) {
    const StockLua lua(command);
    Random random(testSeed());
    for (const Extent extent : extentsOf(lua.offer().dialect)) {
      const Step step = drawReaching(extent, lua.offer().dialect, random);
      ASSERT_TRUE(Reference(lua.offer().dialect).allows(step)) << extent.name();
      if (extent.dimension == Dimension::KeyBytes) continue;
      EXPECT_GT(countOf(step), 1 << extent.bits) << extent.name();
      // As shrinking makes them.
      if (extent.bits > 8) continue;
      EXPECT_TRUE(lua.passes({withCount(step, 2), withCount(step, 3), withCount(step, 17)}));
    }
  }
}

TEST(Scripts, APairCountsOnlyIfTheWayMeetsTheState) {
  const StockLua lua("lua5.4");
  TrialState state(lua.offer().dialect);
  const auto met = [&](TableState some) { return state.pairs.has({Way::Length, some}); };
  state.take(step::Length::Checked);
  state.take(step::Write{upTo(4), kTrueDatum});
  EXPECT_FALSE(met(TableState::FullArray));
  state.take(step::Length::Checked);
  EXPECT_TRUE(met(TableState::FullArray));
  EXPECT_FALSE(met(TableState::SpareSlots));
  state.take(step::Write{upTo(5), kTrueDatum});
  state.take(step::Length::Checked);
  EXPECT_TRUE(met(TableState::SpareSlots));
  EXPECT_FALSE(met(TableState::Length));
}

TEST(Scripts, AHoleCountsOnceLengthHasSeenItAndItIsFilled) {
  const StockLua lua("lua5.4");
  TrialState state(lua.offer().dialect);
  const Keys hole = Keys::only(Datum::integer(6));
  const auto meetsIt = [&] {
    state.take(step::Whole::Ipairs);
    return state.pairs.has({Way::Ipairs, TableState::LowHint});
  };
  state.take(step::Write{upTo(7), kTrueDatum});
  state.take(step::Length::Unchecked);
  EXPECT_FALSE(meetsIt());
  state.take(step::Write{hole, {}});
  state.take(step::Length::Unchecked);
  EXPECT_FALSE(meetsIt());
  state.take(step::Write{hole, kTrueDatum});
  EXPECT_TRUE(meetsIt());
}

/// Lua 5.5 leaves an array part alone while only other keys are added.
TEST(Scripts, ALargeListThatLosesItsItemsGetsAKeyThatCouldBeOne) {
  const StockLua lua("lua5.4");
  const step::Bulk bulk{.count = 300, .edit = step::Bulk::Edit::KeepHead, .at = 4, .strangers = 1};
  EXPECT_TRUE(contains(scriptOf(lua.offer(), {bulk}, Variation::None).body, "t[602] = true"));
  EXPECT_TRUE(lua.passes({bulk}));
}

TEST(Scripts, AVariedTrialIsAnotherThatAStockBuildPasses) {
  const StockLua lua("lua5.4");
  const Dialect& dialect = lua.offer().dialect;
  const auto textOf = [&](const Steps& steps) {
    return scriptOf(lua.offer(), steps, Variation::None).body;
  };
  int others = 0;
  for (std::uint64_t number = 100; number < 160; ++number) {
    const Steps steps = numberedTrial(dialect, testSeed(), number).steps;
    const Steps varied = varyTrial(dialect, steps, Random(testSeed(), number)).steps;
    others += textOf(varied) != textOf(steps) ? 1 : 0;
    EXPECT_TRUE(lua.passes(varied));
  }
  EXPECT_GT(others, 50);
}

TEST(Scripts, TheReferenceMovesAsAMultipleAssignmentDoes) {
  const Dialect dialect{.features = {Feature::Move, Feature::StrictCalls},
                        .largestInteger = INT64_MAX,
                        .modernLibrary = true};
  Reference table(dialect);
  table.apply(step::Write{upTo(3), Datum::integer(10)});
  table.apply(step::Call{step::Function::Move, 1, 3, 2});
  for (const auto& [key, value] : {std::pair(1, 11), {2, 11}, {3, 12}, {4, 13}})
    EXPECT_EQ(table.get(Datum::integer(key)), Datum::integer(value));
  const auto raises = [&](std::int64_t target) {
    return outcomeOf(table, {step::Function::Move, 1, 3, target}).value_or(CallResult()).raises;
  };
  EXPECT_FALSE(raises(INT64_MAX - 2));
  EXPECT_TRUE(raises(INT64_MAX - 1));
}

TEST(Scripts, AFloatWhoseRemainderRoundsTo1IsNotOdd) {
  EXPECT_TRUE(
      StockLua("lua5.4").passes({step::Write{upTo(1), Datum::real(0x1p-53 - 1)},
                                 step::Walk{.edit = step::Edit::RemoveOdd}, step::Read{upTo(1)}}));
}

TEST(Scripts, ACompilerMayGiveAnotherBorderEachTime) {
  const step::Start start{
      .fields = {{{Sort::FreshClosure}, kTrueDatum}, {Datum::integer(50), kTrueDatum}}};
  EXPECT_TRUE(StockLua("luajit").passes({start, step::Plug{50}, step::Walk{}}, 1000));
}

TEST(Scripts, TracesAreNoLeak) {
  const step::Start start{.items = std::vector<Datum>(7, {Sort::Table, 2}), .spread = 7};
  EXPECT_TRUE(StockLua("luajit -e \"jit.version = 'LuaJIT 2.1.1700000000'\"")
                  .passes({step::ReleaseStart{start}}));
}

TEST(Scripts, NoAllocationFailsWhileAModuleLoads) {
  const StockLua lua("luajit");
  const step::Start start{.maker = step::Maker::New, .slots = 5, .nodes = 16};
  for (int allocation = 1; allocation <= 5; ++allocation)
    EXPECT_TRUE(lua.passes({step::StarveStart{start, {allocation}}, start, step::Walk{}}));
}

TEST(Scripts, AWitnessTellsWhenTheCollectorTookAnObjectForDead) {
  const StockLua lua("lua5.4");
  const Steps steps = {step::Mode::Generational,
                       step::WitnessedWrite{upTo(3), {Sort::FreshTable}, step::Route::Raw}};
  EXPECT_TRUE(lua.passes(steps));
  // As without a barrier, the table has the value and the collector does not know.
  EXPECT_FALSE(lua.passes(steps, 1, R"lua(
    local real, weak = rawset, {__mode = "v"}
    function rawset(t, k, v) real(setmetatable(t, weak), k, v) end
  )lua"));
}

TEST(Scripts, ANegativeNumberIsNoBorder) {
  const StockLua lua("lua5.4");
  const Steps steps = {step::Write{{Datum::integer(0), -3, 1, 1}, kTrueDatum},
                       step::Write{upTo(2).part(2, 2), kTrueDatum}, step::Length::Checked};
  EXPECT_TRUE(lua.passes(steps));
  Steps withMetatable = {step::Start{.weakness = step::Weakness::Keys}};
  withMetatable.insert(withMetatable.end(), steps.begin(), steps.end());
  EXPECT_FALSE(lua.passes(withMetatable, 1, R"lua(
    local real = setmetatable
    function setmetatable(t) return real(t, {__len = function() return -3 end}) end
  )lua"));
}

TEST(Scripts, StepsKeepClearOfTheBugsThatEveryReleaseHas) {
  const StockLua lua("lua5.4");
  Reference table(lua.offer().dialect);
  const Keys longStrings{{Sort::LongTail}, 1, 1, 2};
  const step::Resume fromACopy{longStrings.at(1)};
  table.apply(step::Write{longStrings, kTrueDatum});
  EXPECT_TRUE(table.allows(fromACopy));
  table.apply(step::Write{longStrings.part(2, 2), {}});
  EXPECT_FALSE(table.allows(fromACopy));

  const step::Starve collectsMidway{upTo(1), {.allocation = 2, .lasting = false}};
  EXPECT_TRUE(table.allows(collectsMidway));
  table.apply(step::Start{.weakness = step::Weakness::Values});
  EXPECT_FALSE(table.allows(collectsMidway));
  EXPECT_TRUE(table.allows(step::Starve{upTo(1), {.allocation = 2}}));
}

TEST(Scripts, NegativeZeroIsLeftOutOnlyWhereACompilerMayLoseIt) {
  const step::Start start{.fields = {{Datum::real(-0.0), kTrueDatum}}};
  const auto allowed = [&](const std::string& version, const std::string& flag) {
    const StockLua lua("luajit " + flag + " -e \"jit.version = 'LuaJIT " + version + "'\"");
    return Reference(lua.offer().dialect).allows(start);
  };
  EXPECT_FALSE(allowed("2.0.5", "-jon"));
  EXPECT_FALSE(allowed("2.1.0-beta3", "-jon"));
  EXPECT_TRUE(allowed("2.1.0-beta3", "-joff"));
  EXPECT_TRUE(allowed("2.1.1700000000", "-jon"));
}

TEST(Scripts, OnlyAnOldCompilerIsKeptFromConstructorsAndThatIsSaid) {
  const std::string forbidTraces = "jit.attach(function(what) if what == 'stop' then os.exit(1) "
                                   "end end, 'trace')\n";
  const step::Write write{upTo(3), kTrueDatum};
  const Steps presized = {step::Start{.items = {kTrueDatum}}, write};
  const auto isSaid = [](const StockLua& lua) {
    return std::ranges::count(lua.offer().leftOut, "constructors in compiled code",
                              &LeftOut::subject) == 1;
  };
  const StockLua old("luajit -e \"jit.version = 'LuaJIT 2.1.0-beta3'\"");
  EXPECT_TRUE(old.passes(presized, 1000, forbidTraces));
  EXPECT_FALSE(old.passes({write}, 1000, forbidTraces));
  EXPECT_TRUE(isSaid(old));
  const StockLua recent("luajit -e \"jit.version = 'LuaJIT 2.1.1700000000'\"");
  EXPECT_FALSE(recent.passes(presized, 1000, forbidTraces));
  EXPECT_FALSE(isSaid(recent));
}

TEST(Scripts, NegativeZeroDoesNotChangeTheOtherZerosOfAScript) {
  const Keys names{{Sort::Text}, 1, 0, 1};
  EXPECT_TRUE(
      StockLua("lua5.1").passes({step::Write{names.part(1, 1), Datum::real(-0.0)},
                                 step::Write{names, kTrueDatum}, step::Read{names.part(0, 0)}}));
}

TEST(Scripts, ATraversalMustGiveZeroWithoutItsSignWhereEveryReleaseDoes) {
  const Steps steps = {
      step::Write{Keys::only(Datum::real(-0.0)), kTrueDatum, step::Route::Computed},
      step::Walk{step::Iterator::Called}};
  const std::string keepsTheSign = R"lua(
    local real = next
    function next(t, k) local n, v = real(t, k and 0); return n and -1 / math.huge, v end
  )lua";
  for (const char* command : {"lua5.4", "luajit -joff"}) {
    EXPECT_TRUE(StockLua(command).passes(steps));
    EXPECT_FALSE(StockLua(command).passes(steps, 1, keepsTheSign)) << command;
  }
  EXPECT_TRUE(StockLua("lua5.1").passes(steps, 1, keepsTheSign));
}

TEST(Scripts, ACrowdSharesOneHomeOnTheInterpreterItself) {
  constexpr int kNodes = 16;
  // The first collection finds the half of the chain that lives on. Two of its keys can swap
  // places in a table of that size only if they have one home.
  const std::string checksTheChain = R"lua(
    function collectgarbage()
      local locals, at = {}, 1
      while debug.getlocal(2, at) do
        local name, value = debug.getlocal(2, at); locals[name], at = value, at + 1
      end
      local keys = locals.keys
      local function head(a, b)
        return (next({[a] = 1, [b] = 1, [0] = nil, [0] = nil, [0] = nil, [0] = nil, [0] = nil,
                      [0] = nil, [0] = nil}))
      end
      for i = 2, #keys do assert(head(keys[1], keys[i]) ~= head(keys[i], keys[1])) end
      longest = math.max(longest or 0, #keys)
      assert(locals.round < 20 or longest == 4)
    end
  )lua";
  EXPECT_TRUE(StockLua("lua5.4").passes({step::Crowd{.nodes = kNodes}}, 20, checksTheChain));
}

TEST(Scripts, ABuildWithANameOfItsOwnIsHeldToTheManualOfItsFunctions) {
  for (const auto& [command, manual] :
       {std::pair("lua5.1", Manual::Lua51), std::pair("luajit", Manual::Lua51),
        std::pair("lua5.2", Manual::Lua52), std::pair("lua5.3", Manual::Lua53),
        std::pair("lua5.4", Manual::Lua54),
        std::pair("lua5.4 -e table.create=print", Manual::Lua55)})
    EXPECT_EQ(StockLua(command + std::string(" -e \"_VERSION = 'Moon'\"")).offer().manual, manual)
        << command;
}

TEST(Scripts, NoBorderIsCheckedWhileTheCollectorMayMoveIt) {
  // Here it does so just after `#`, as it may in compiled code.
  EXPECT_TRUE(StockLua("lua5.4").passes(
      {step::Start{.weakness = step::Weakness::Values},
       step::Write{upTo(3), {Sort::FreshTable}, step::Route::Index, step::Pace::Length},
       step::Length::Checked},
      1, R"lua(
    local real = setmetatable
    function setmetatable(t, mt)
      function mt.__len() local n = rawlen(t); collectgarbage(); return n end
      return real(t, mt)
    end
  )lua"));
}

TEST(Scripts, TheReferenceKnowsALengthOnlyForASequence) {
  const Dialect dialect{.features = {Feature::Floats}};
  Reference table(dialect);
  table.apply(step::Write{upTo(3), Datum::integer(0)});
  table.apply(step::Write{Keys::only(Datum::real(4.0)), Datum::integer(0)});
  EXPECT_EQ(table.length(), 4);
  table.apply(step::Write{Keys::only(Datum::integer(2)), {}});
  EXPECT_EQ(table.length(), std::nullopt);
}

} // namespace
} // namespace luaadv::tests
