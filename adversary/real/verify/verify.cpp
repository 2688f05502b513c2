#include "adversary/real/verify/verify.hpp"

#include "adversary/real/interpreter/trace.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "core/case/text.hpp"
#include "core/case/writer.hpp"
#include "properties/checked_table.hpp"
#include "properties/sequences.hpp"
#include "properties/shrink.hpp"

#include <cmath>

namespace luaadv {
namespace {

constexpr std::uint64_t kTrialsPerWave = 16;
constexpr double kShrinkingSeconds = 40;
/// A passing script takes a few milliseconds, and shrinking a hang must not wait long each time.
constexpr double kShrinkingPatience = 0.15;

/// A check of the whole table. It travels in a Sequence, and is shrunk with it, as a read of nil.
enum class Checkpoint : std::uint8_t { Walk, Prune, Border, Collect };

Operation checkpoint(Checkpoint kind) {
  return {Value::nil(), Value::integer(static_cast<int>(kind)), Access::Read};
}

/// The trials start short, so that the first failure is small already.
Sequence trialSequence(const Interpreter& lua, std::uint64_t seed, std::uint64_t trial) {
  Random random(seed, trial);
  const std::size_t length =
      4 + random.below(std::min<std::uint64_t>(8 + 4 * trial, trial % 8 == 0 ? 2000 : 400));
  Sequence operations;
  for (const Operation& operation :
       randomSequence(random, {.length = length, .strings = trial % 3 == 2, .reads = true})) {
    operations.push_back(operation);
    if (random.chance(0.06))
      operations.push_back(checkpoint(static_cast<Checkpoint>(random.below(4))));
  }
  return affordableOn(lua, std::move(operations));
}

/// Writes each operation with the answer that std::unordered_map gives.
class ScriptWriter {
public:
  std::string write(const Sequence& operations) && {
    for (const Operation& operation : operations) {
      if (operation.key.isNil())
        check(static_cast<Checkpoint>(operation.value.bits));
      else if (operation.access == Access::Read)
        read(operation.key);
      else
        assignment(operation);
    }
    for (const Value key : touched_) read(key);
    check(Checkpoint::Walk);
    check(Checkpoint::Border);
    return std::move(text_);
  }

private:
  static std::string keyText(Value key) {
    if (key.kind == Kind::Float && std::isinf(key.asDouble()))
      return key.asDouble() > 0 ? "inf" : "-inf";
    return (key.kind == Kind::String ? "S" : "") + luaLiteral(key, sampleStrings());
  }

  void assignment(const Operation& operation) {
    const Value key = normalKey({}, operation.key);
    if (std::ranges::find(touched_, key) == touched_.end()) touched_.push_back(key);
    const Value value = operation.value.isNil() ? Value::nil() : Value::integer(++writes_);
    assign(map_, key, value);
    text_ += "t[" + keyText(operation.key) + "] = " + luaLiteral(value, sampleStrings()) + "\n";
  }

  void read(Value key) {
    const auto known = map_.find(normalKey({}, key));
    text_ += "get(t, " + keyText(key) + ", " +
             (known == map_.end() ? "nil" : std::to_string(known->second.bits)) + ")\n";
  }

  void check(Checkpoint kind) {
    if (kind == Checkpoint::Border || kind == Checkpoint::Collect) {
      text_ += kind == Checkpoint::Border ? "border(t)\n" : "collectgarbage()\n";
      return;
    }
    std::uint64_t sum = 0;
    std::uint64_t squares = 0;
    for (const auto& [key, value] : map_) {
      sum += value.bits;
      squares += value.bits * value.bits;
    }
    text_ += "walk(t, " + std::to_string(map_.size()) + ", " + std::to_string(sum) + ", " +
             std::to_string(squares) + (kind == Checkpoint::Prune ? ", true)\n" : ")\n");
    if (kind == Checkpoint::Prune)
      std::erase_if(map_, [](const auto& entry) { return entry.second.bits % 2 == 0; });
  }

  std::string text_ = "\nlocal t = {}\n";
  ReferenceMap map_;
  std::vector<Value> touched_;
  std::int64_t writes_ = 0;
};

class Verifier {
public:
  explicit Verifier(const Interpreter& lua)
      : lua_(lua), assertions_(readFile(dataPath("drivers/assertions.lua"))) {
    if (!lua.abilities().collects) assertions_.insert(0, "local function collectgarbage() end\n");
  }

  std::string script(const Sequence& operations) const {
    return assertions_ + ScriptWriter().write(operations);
  }

  ChildResult run(const Sequence& operations, double seconds) const {
    ChildResult result =
        lua_.run(script(operations) + "print('all ' .. 'passed')\n", lua_.withStart(seconds));
    if (result.end == ChildResult::End::Succeeded &&
        result.output.find("all passed") == result.output.npos)
      result = {ChildResult::End::Failed, {}, ChildFailure::of(result).what()};
    return result;
  }

  Verification shrink(const Sequence& failing, const ChildResult& failure,
                      const Budget& budget) const {
    const double patience = failure.end == ChildResult::End::TimedOut ? kShrinkingPatience : 1;
    // Strings hash anew in each process, so a case has to fail more than once to count.
    const auto fails = [&](const Sequence& operations) {
      const bool strings = std::ranges::any_of(
          operations, [](const Operation& one) { return one.key.kind == Kind::String; });
      for (int repeat = strings ? 3 : 1; repeat > 0; --repeat)
        if (run(operations, patience).end != failure.end) return false;
      return true;
    };
    const Budget shrinking = budget.lasting(kShrinkingSeconds);
    Sequence shortest = shrinkSequence(failing, fails, [&] { return shrinking.expired(); });
    ChildResult last = run(shortest, std::min(lua_.limits().seconds, 2.0));
    if (last.end != failure.end) std::tie(shortest, last) = std::tie(failing, failure);
    const std::size_t place = last.cause.find(": ", last.cause.find("script:"));
    const std::string fault = place == last.cause.npos ? last.cause : last.cause.substr(place + 2);
    return {0, fault,
            luaComment("Fails on this build of " + lua_.version() + ": " + fault) +
                script(shortest)};
  }

private:
  const Interpreter& lua_;
  std::string assertions_;
};

} // namespace

Verification verifyInterpreter(const Interpreter& lua, std::uint64_t trials, const Budget& budget) {
  const Verifier verifier(lua);
  std::uint64_t passed = 0;
  while (passed < trials && !budget.expired()) {
    budget.progress(grouped(passed) + " sequences passed");
    const std::uint64_t first = passed;
    std::atomic<std::size_t> firstFailure = kTrialsPerWave;
    const auto results =
        parallelMap(std::min(kTrialsPerWave, trials - first), budget.jobs, [&](std::size_t at) {
          if (at > firstFailure) return ChildResult{};
          ChildResult result = verifier.run(trialSequence(lua, budget.seed, first + at),
                                            std::min(lua.limits().seconds, 5.0));
          if (result.end != ChildResult::End::Succeeded) firstFailure = at;
          return result;
        });
    for (const ChildResult& result : results) {
      if (result.end == ChildResult::End::Interrupted) break;
      if (result.end != ChildResult::End::Succeeded) {
        budget.progress("shrinking a failure");
        Verification failure =
            verifier.shrink(trialSequence(lua, budget.seed, passed), result, budget);
        failure.sequences = passed;
        return failure;
      }
      ++passed;
    }
  }
  return {passed, {}, std::nullopt};
}

} // namespace luaadv
