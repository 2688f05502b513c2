#include "adversary/model/hunt/run.hpp"

#include "core/random.hpp"

#include <algorithm>

namespace luaadv {
namespace {

Value keyOf(KeyStyle style, std::int64_t number) {
  if (style == KeyStyle::Integer) return Value::integer(number);
  if (style == KeyStyle::Fraction) return Value::real(static_cast<double>(number) + 0.5);
  constexpr std::uint64_t kSalt = 0x5bd1e995; // Any will do: scramble maps 0 to itself.
  return {Kind::String, scramble(static_cast<std::uint64_t>(number) + kSalt)};
}

} // namespace

bool isModelled(const Program& program) {
  return std::ranges::all_of(program, [](const Loop& loop) {
    return std::ranges::all_of(loop.body, [](const Action& action) {
      return action.verb <= Verb::Read && action.style <= KeyStyle::String;
    });
  });
}

Sample runProgram(const Program& program, const Rules& rules, std::int64_t n,
                  std::uint64_t effortLimit) {
  Sample sample{n};
  Table table(rules);
  for (const Loop& loop : program)
    for (std::int64_t i = 1; i <= loop.turns.at(n) && sample.finished; ++i) {
      for (const Action& action : loop.body) {
        const Value key = keyOf(action.style, action.stride.at(n) * i + action.offset.at(n));
        if (action.verb == Verb::Read)
          table.get(key);
        else if (table.set(key, action.verb == Verb::Delete ? Value::nil() : kTrue))
          sample.profile.record(table);
      }
      sample.finished = effortOf(table.costs()) <= effortLimit;
    }
  sample.costs = table.costs();
  return sample;
}

} // namespace luaadv
