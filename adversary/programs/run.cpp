#include "adversary/programs/run.hpp"

#include "core/random.hpp"
#include "core/string_hash.hpp"

#include <algorithm>

namespace luaadv::programs {
namespace {

/// As kKeyStyles writes it.
std::string longStringOf(std::int64_t number) {
  constexpr std::size_t kPadding = 100;
  constexpr std::int64_t kBase = 1'000'000;
  return std::string(kPadding, 'a') + std::to_string(kBase + number) + std::string(kPadding, 'z');
}

Value keyOf(KeyStyle style, std::int64_t number, StringHash rule) {
  if (style == KeyStyle::LongString)
    return Value::string(~static_cast<std::uint32_t>(number),
                         hashString(longStringOf(number), rule, 0));
  if (style == KeyStyle::Integer) return Value::integer(number);
  if (style == KeyStyle::Fraction) return Value::real(static_cast<double>(number) + 0.5);
  constexpr std::uint64_t kSalt = 0x5bd1e995; // Any will do: scramble maps 0 to itself.
  return {Kind::String, scramble(static_cast<std::uint64_t>(number) + kSalt)};
}

} // namespace

bool isModelled(const Program& program) {
  return std::ranges::all_of(program, [](const Loop& loop) {
    return std::ranges::all_of(loop.body, [](const Action& action) {
      return action.verb <= Verb::Read && action.padding == Padding{} &&
             (action.style <= KeyStyle::String || action.style == KeyStyle::LongString);
    });
  });
}

Sample runProgram(const Program& program, const Rules& rules, std::int64_t n,
                  std::uint64_t effortLimit, const Budget& budget) {
  Sample sample{n};
  constexpr std::uint64_t kMostTableBytes = std::uint64_t{512} << 20; // About a second to fill.
  Table table(rules, kMostTableBytes);
  // A short run always ends, so that a hunt which is out of time can still judge what it has.
  ClockLook look{8 * ClockLook::kEffortBetween};
  const auto runLoop = [&](const Loop& loop, std::int64_t unit) {
    const std::int64_t turns = Share{loop.turns, loop.divisor}.at(unit);
    for (std::int64_t i = 1; i <= turns && sample.finished; ++i) {
      for (const Action& action : loop.body) {
        const Value key = keyOf(action.style, action.stride.at(unit) * i + action.offset.at(unit),
                                rules.stringHash);
        if (action.verb == Verb::Read)
          table.get(key);
        else if (table.set(key, action.verb == Verb::Delete ? Value::nil() : kTrue))
          sample.summary.record(table);
      }
      sample.finished =
          effortOf(table.costs()) <= effortLimit && !(look.isDue(table) && budget.expired());
    }
  };
  try {
    for (const Loop& loop : program)
      if (loop.unit == Unit::Size)
        runLoop(loop, n);
      else
        for (std::int64_t level = 1; level < n; level *= 2) runLoop(loop, level);
  } catch (const InputError&) { // The table is too large, which is no fault of the user's.
    sample.finished = false;
  }
  sample.costs = table.costs();
  return sample;
}

} // namespace luaadv::programs
