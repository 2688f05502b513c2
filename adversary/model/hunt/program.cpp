#include "adversary/model/hunt/program.hpp"

#include "adversary/model/hunt/tuning.hpp"
#include "core/case/writer.hpp"

namespace luaadv {
namespace {

std::string affineText(Affine value) { return luaSum({{value.perN, "n"}, {value.plus, ""}}); }

std::string keyText(const Assignment& assignment) {
  const auto [stride, offset] = std::pair{assignment.stride, assignment.offset};
  Term moving{stride.plus, "i"};
  if (stride.perN != 0)
    moving =
        stride.plus == 0 ? Term{stride.perN, "n * i"} : Term{1, "(" + affineText(stride) + ") * i"};
  std::string number = luaSum({{offset.perN, "n"}, moving, {offset.plus, ""}});
  if (assignment.style == KeyStyle::Fraction) return number + " + 0.5";
  if (assignment.style == KeyStyle::String)
    return "\"k\" .. " + (number == "i" ? number : "(" + number + ")");
  return number;
}

/// A loop over consecutive keys is written with the keys as its bounds.
bool isRunOfKeys(const Loop& loop) {
  const Assignment& first = loop.body.front();
  return loop.body.size() == 1 && first.style == KeyStyle::Integer && first.stride.perN == 0 &&
         std::abs(first.stride.plus) == 1 && first.offset != Affine{};
}

std::string loopText(const Loop& loop) {
  const auto value = [](const Assignment& assignment) {
    return assignment.deletes ? "] = nil" : "] = true";
  };
  const Assignment& first = loop.body.front();
  const std::int64_t step = first.stride.plus;
  if (isRunOfKeys(loop))
    return "for i = " + affineText(first.offset + first.stride) + ", " +
           affineText(first.offset + step * loop.turns) + (step < 0 ? ", -1" : "") + " do t[i" +
           value(first) + " end\n";
  std::string text = "for i = 1, " + affineText(loop.turns) + " do ";
  for (const Assignment& assignment : loop.body)
    text += (&assignment == &first ? "t[" : "; t[") + keyText(assignment) + value(assignment);
  return text + " end\n";
}

Value keyOf(KeyStyle style, std::int64_t number) {
  if (style == KeyStyle::Integer) return Value::integer(number);
  if (style == KeyStyle::Fraction) return Value::real(static_cast<double>(number) + 0.5);
  constexpr std::uint64_t kSalt = 0x5bd1e995; // Any will do: scramble maps 0 to itself.
  return {Kind::String, scramble(static_cast<std::uint64_t>(number) + kSalt)};
}

std::int64_t clutterOf(Affine value) {
  const auto digits = [](std::int64_t number) {
    return static_cast<std::int64_t>(std::bit_width(static_cast<std::uint64_t>(std::abs(number))));
  };
  return kClutterPerN * std::abs(value.perN) +
         (value.plus == 0 ? 0 : kConstantClutter + digits(value.plus));
}

std::int64_t clutterOfStride(Affine stride) {
  if (stride.perN == 0 && std::abs(stride.plus) <= 1) return stride.plus == 1 ? 0 : 1;
  return kStrideClutter + kStrideClutterFactor * clutterOf(stride);
}

} // namespace

std::int64_t operationsPerN(const Program& program) {
  std::int64_t total = 0;
  for (const Loop& loop : program) total += loop.turns.perN * std::ssize(loop.body);
  return total;
}

std::size_t assignmentCount(const Program& program) {
  std::size_t count = 0;
  for (const Loop& loop : program) count += loop.body.size();
  return count;
}

std::int64_t clutter(const Program& program) {
  std::int64_t total = 0;
  for (const Loop& loop : program) {
    if (isRunOfKeys(loop)) {
      const Assignment& only = loop.body[0];
      total += kRunOfKeysClutter + kClutterPerN * loop.turns.perN +
               clutterOf(only.offset + only.stride) +
               clutterOf(only.offset + only.stride.plus * loop.turns) +
               (only.stride.plus < 0 ? kCountDownClutter : 0);
      continue;
    }
    total += kLoopClutter + kTurnsClutterFactor * clutterOf(loop.turns);
    for (const Assignment& assignment : loop.body)
      total += kAssignmentClutter + clutterOf(assignment.offset) +
               clutterOfStride(assignment.stride) +
               kStyleClutter[static_cast<std::size_t>(assignment.style)];
  }
  return total;
}

std::string loopsText(const Program& program) {
  std::string text;
  for (const Loop& loop : program) text += loopText(loop);
  return text;
}

std::string programText(const Program& program, std::string_view header) {
  return luaComment(header) + "local n = tonumber((...)) or 4096\nlocal t = {}\n" +
         loopsText(program);
}

Sample runProgram(const Program& program, const Rules& rules, std::int64_t n,
                  std::uint64_t effortLimit) {
  Sample sample{n};
  Table table(rules);
  for (const Loop& loop : program)
    for (std::int64_t i = 1; i <= loop.turns.at(n) && sample.finished; ++i) {
      for (const Assignment& assignment : loop.body)
        if (table.set(
                keyOf(assignment.style, assignment.stride.at(n) * i + assignment.offset.at(n)),
                assignment.deletes ? Value::nil() : kTrue))
          sample.profile.record(table);
      sample.finished = effortOf(table.costs()) <= effortLimit;
    }
  sample.costs = table.costs();
  return sample;
}

} // namespace luaadv
