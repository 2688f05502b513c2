// The faults that `verify --lua` must find. Each is lua5.4 with a library function replaced.
#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

struct PlantedFault {
  const char* name;
  const char* prelude;
};

constexpr std::array kPlantedFaults = {PlantedFault{"FalseIsTakenForTrue", R"lua(
      local real = rawget
      function rawget(t, k) if k == false then k = true end return real(t, k) end)lua"},
                                       PlantedFault{"LongStringsOfOneLengthAreEqual", R"lua(
      local real = rawget
      function rawget(t, k)
        if type(k) ~= "string" or #k <= 40 then return real(t, k) end
        for other, v in next, t do if type(other) == "string" and #other == #k then return v end end
      end)lua"},
                                       PlantedFault{"CFunctionsAreOneKey", R"lua(
      local real = rawset
      function rawset(t, k, v) if k == select then k = print end return real(t, k, v) end)lua"},
                                       PlantedFault{"TheLargestIntegerIsLost", R"lua(
      local real = rawset
      function rawset(t, k, v) if k ~= math.maxinteger then return real(t, k, v) end end)lua"},
                                       PlantedFault{"NaNIsAKey", kRawsetTakesNaN},
                                       PlantedFault{"APresizedTableLosesItsLastItem", R"lua(
      local real = table.pack
      function table.pack(...) local t = real(...); if t.n > 2 then t[t.n] = nil end return t end)lua"},
                                       PlantedFault{"NextForgetsADeadKey", R"lua(
      local real, collect, collected = next, collectgarbage
      function collectgarbage(...) collected = true; return collect(...) end
      function next(t, k)
        if collected and type(k) == "table" and rawget(t, k) == nil then error("invalid key") end
        collected = false
        return real(t, k)
      end)lua"},
                                       PlantedFault{"AMetatableIsReadOnlyOnce", R"lua(
      local real, copies = setmetatable, setmetatable({}, {__mode = "k"})
      function setmetatable(t, mt)
        copies[mt] = copies[mt] or {__index = rawget(mt, "__index"), __mode = rawget(mt, "__mode")}
        return real(t, (rawget(mt, "__index") and not copies[mt].__index) and copies[mt] or mt)
      end)lua"},
                                       PlantedFault{"WeakKeysAreStrong", R"lua(
      local real = setmetatable
      function setmetatable(t, mt) return real(t, rawget(mt, "__mode") == "k" and {} or mt) end)lua"},
                                       PlantedFault{"AFailedResizeLosesAKey", R"lua(
      local real = rawset
      function rawset(t, k, v)
        local done, why = pcall(real, t, k, v)
        if done then return t end
        if why == "not enough memory" and next(t) ~= nil then real(t, next(t), nil) end
        error(why, 0)
      end)lua"},
                                       PlantedFault{"RemoveLeavesTheLastItem", R"lua(
      local real = table.remove
      function table.remove(t, at) if at and at < #t then return t[at] end return real(t, at) end)lua"},
                                       PlantedFault{"NextTakesAStrayKey", R"lua(
      local real = next
      function next(t, k) if k ~= -0.3 then return real(t, k) end end)lua"},
                                       PlantedFault{"TheApiLosesANegativeKey", R"lua(
      local real = package.loadlib
      function package.loadlib(path, name)
        local f = real(path, name)
        return name == "watchRawSet" and function(t, i, v) f(t, math.abs(i), v) end or f
      end)lua"},
                                       PlantedFault{"TheApiLosesALongField", R"lua(
      local real = package.loadlib
      function package.loadlib(path, name)
        local f = real(path, name)
        return name == "watchSetField" and function(t, k, v) f(t, k:sub(1, 40), v) end or f
      end)lua"},
                                       PlantedFault{"ASmallTableIsNeverFreed", R"lua(
      local real, kept = table.pack, {}
      function table.pack(...) kept[#kept + 1] = {}; return real(...) end)lua"},
                                       // As a hash does, this differs from process to process.
                                       PlantedFault{"OneStringIn20IsLost", R"lua(
      local real, seed = rawset, math.random(20)
      function rawset(t, k, v)
        local hash = seed
        if type(k) ~= "string" or not k:find("^k") then return real(t, k, v) end
        for at = 1, #k do hash = (hash * 31 + k:byte(at)) % 1009 end
        if hash % 20 ~= 0 then return real(t, k, v) end
      end)lua"},
                                       PlantedFault{"ACrash", R"lua(
      local real = table.move
      function table.move(t, first, last, target, ...)
        if target and target > first then raise("SEGV") end
        return real(t, first, last, target, ...)
      end)lua"}};

/// These need a size, a rare argument, or a way in that meets a state.
constexpr std::array kRarerFaults = {
    PlantedFault{"ALargeTableLosesAKey", R"lua(
      local real = rawget
      function rawget(t, k) if math.type(k) ~= "integer" or k <= 65536 or t[k - 1] ~= k - 1 then return real(t, k) end end)lua"},
    PlantedFault{"ALongConstructorLosesAnItem", R"lua(
      local real = load
      function load(text, ...)
        if not text:find("return {") then return real(text, ...) end
        return function(...) local t = real(text)(...); t[65537] = nil; return t end
      end)lua"},
    PlantedFault{"ASortOfThousandsLeavesTwoItems", R"lua(
      local real = table.sort
      function table.sort(t, ...) real(t, ...); if #t > 4000 and rawget(t, 4000) then t[1], t[2] = t[2], t[1] end end)lua"},
    PlantedFault{"AMoveToTheSameTableByNameGoesForwards", R"lua(
      local real = table.move
      function table.move(t, first, last, target, to)
        if to ~= t or math.type(first) ~= "integer" or first < 1 or last > 9 then return real(t, first, last, target, to) end
        for i = first, last do t[target + i - first] = t[i] end
        return t
      end)lua"},
    PlantedFault{"AMoveToANegativePositionGoesForwards", R"lua(
      local real = table.move
      function table.move(t, first, last, target, to)
        local isNear = math.type(target) and target < 0 and math.abs(first + 0.0) + math.abs(last + 0.0) < 9
        if to or not isNear or target < -9 or last < 0 then return real(t, first, last, target, to) end
        for i = first, last do t[target + i - first] = t[i] end
        return t
      end)lua"},
    PlantedFault{"RemoveLeavesTheEndOfALongerList", R"lua(
      local real = table.remove
      function table.remove(t, at) if at and at > 16 and at == #t then return t[at] end return real(t, at) end)lua"},
    PlantedFault{"ConcatEndsASeparatorAtAZero", R"lua(
      local real = table.concat
      function table.concat(t, with, ...) return real(t, with == "\0\0" and "" or with, ...) end)lua"},
    PlantedFault{"TheApiSkipsAHandlerOfLength", R"lua(
      local real = package.loadlib
      function package.loadlib(path, name) return name == "watchLength" and rawlen or real(path, name) end)lua"},
    PlantedFault{"SortComparesIntegersAsFloats", R"lua(
      local real = table.sort
      local function less(x, y) if math.type(x) and math.type(y) then return x + 0.0 < y + 0.0 end return x < y end
      function table.sort(t, f) real(t, f or less) end)lua"},
    PlantedFault{"SortKeepsItsComparatorInOnePlace", R"lua(
      local real, current = table.sort
      local function less(x, y) return current(x, y) end
      function table.sort(t, f)
        current = f or function(x, y) return x < y end
        real(t, type(f) == "function" and less or f)
      end)lua"},
    PlantedFault{"ConcatCutsALongSeparator", R"lua(
      local real = table.concat
      function table.concat(t, with, ...) return real(t, type(with) == "string" and with:sub(1, 65535) or with, ...) end)lua"},
    PlantedFault{"AConstructorWithManyFieldsLosesItsLastResult", R"lua(
      local real = load
      function load(text, ...)
        if #text > 100000 and text:find("^return {k") then text = text:gsub(",8%)}$", ")}") end
        return real(text, ...)
      end)lua"},
    PlantedFault{"ModeIsReadInOneOrder", R"lua(
      local real = setmetatable
      function setmetatable(t, mt) return real(t, mt and rawget(mt, "__mode") == "vk" and {__mode = "k"} or mt) end)lua"},
    PlantedFault{"PairsDropsItsThirdResult", R"lua(
      local real = pairs
      function pairs(t) local f, s = real(t); return f, s, nil end)lua"},
    PlantedFault{"ACoroutineIsNeverWeak", R"lua(
      local real, kept = coroutine.create, {}
      function coroutine.create(f) kept[#kept + 1] = real(f); return kept[#kept] end)lua"},
    // As without a barrier, the table has the value and the collector does not know.
    PlantedFault{"InsertHidesAYoungValue", R"lua(
      local real, collect, old = table.insert, collectgarbage
      function collectgarbage(...) old = old or ... == "generational"; return collect(...) end
      function table.insert(t, ...)
        real(t, ...)
        if old and type(t) == "table" and not getmetatable(t) then setmetatable(t, {__mode = "v"}) end
      end)lua"}};

class VerifyOnAFaultyBuild : public testing::TestWithParam<PlantedFault> {};

TEST_P(VerifyOnAFaultyBuild, GivesAShortFileThatAlwaysFailsThereAndPassesOnTheStockBuild) {
  constexpr int kRuns = 100;
  constexpr int kMostLines = 25;
  const Sandbox sandbox;
  writeFaultyLua(sandbox, GetParam().prelude);
  const Ended ended = verified(sandbox, "./lua");
  ASSERT_EQ(ended.status, 1) << ended.out << ended.err;
  const Json report = ended.json();
  const std::string file = report["counterexample"].string();
  const std::string text = sandbox.read(file);
  EXPECT_LE(std::ranges::count(text, '\n'), kMostLines) << text;
  EXPECT_EQ(report["failure_rate"]["failures"].text(), report["failure_rate"]["runs"].text());
  EXPECT_EQ(sandbox.run({"lua5.4", file}).status, 0) << text;
  for (int run = 0; run < kRuns; ++run) ASSERT_NE(sandbox.run({"./lua", file}).status, 0) << text;
}

INSTANTIATE_TEST_SUITE_P(Each, VerifyOnAFaultyBuild, testing::ValuesIn(kPlantedFaults),
                         [](const auto& test) { return test.param.name; });

INSTANTIATE_TEST_SUITE_P(Rarer, VerifyOnAFaultyBuild, testing::ValuesIn(kRarerFaults),
                         [](const auto& test) { return test.param.name; });

} // namespace
} // namespace luaadv::tests
