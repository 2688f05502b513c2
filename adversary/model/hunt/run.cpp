#include "adversary/model/hunt/run.hpp"

#include "core/random.hpp"
#include "core/string_hash.hpp"

#include <algorithm>

namespace luaadv {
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
      return action.verb <= Verb::Read &&
             (action.style <= KeyStyle::String || action.style == KeyStyle::LongString);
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
        const Value key =
            keyOf(action.style, action.stride.at(n) * i + action.offset.at(n), rules.stringHash);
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
