#include "adversary/programs/program.hpp"

#include "adversary/programs/tuning.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"

#include <algorithm>

namespace luaadv::programs {
namespace {

std::string nameOfUnit(Unit unit) { return unit == Unit::Size ? "n" : "p"; }

std::string affineText(Affine value, Unit unit) {
  return luaSum({{value.perN, nameOfUnit(unit)}, {value.plus, ""}});
}

std::string shareText(Share share, Unit unit) {
  std::string whole = affineText(share.whole, unit);
  if (share.divisor == 1) return whole;
  return (share.whole.plus == 0 ? whole : "(" + whole + ")") + " / " +
         std::to_string(share.divisor);
}

std::string filledIn(std::string_view pattern, const std::string& part) {
  return replaced(pattern, "@", part);
}

std::string keyText(const Action& action, Unit unit = Unit::Size) {
  const auto [stride, offset] = std::pair{action.stride, action.offset};
  Term moving{stride.plus, "i"};
  if (stride.perN != 0)
    moving = stride.plus == 0 ? Term{stride.perN, nameOfUnit(unit) + " * i"}
                              : Term{1, "(" + affineText(stride, unit) + ") * i"};
  const std::string number = luaSum({{offset.perN, nameOfUnit(unit)}, moving, {offset.plus, ""}});
  const KeyStyleSpec& style = specOf(action.style);
  const bool bare = style.binding == KeyStyleSpec::Binding::Bare || number == "i";
  std::string text = filledIn(style.text, bare ? number : "(" + number + ")");
  if (action.style != KeyStyle::LongString) return text;
  return replaced(replaced(text, "<", std::to_string(action.padding.before)), ">",
                  std::to_string(action.padding.after));
}

/// A loop over consecutive keys is written with the keys as its bounds.
bool isRunOfKeys(const Loop& loop) {
  const Action& first = loop.body.front();
  return loop.body.size() == 1 && first.style == KeyStyle::Integer && first.stride.perN == 0 &&
         std::abs(first.stride.plus) == 1 && first.offset != Affine{} &&
         (loop.divisor == 1 || first.stride.plus > 0);
}

std::string innerLoopText(const Loop& loop) {
  const Action& first = loop.body.front();
  if (specOf(first.verb).when != VerbSpec::When::EachTurn) return statementText(first) + "\n";
  const std::int64_t step = first.stride.plus;
  if (isRunOfKeys(loop))
    return "for i = " + affineText(first.offset + first.stride, loop.unit) + ", " +
           shareText({loop.divisor * first.offset + step * loop.turns, loop.divisor}, loop.unit) +
           (step < 0 ? ", -1" : "") + " do " + statementText({.verb = first.verb}) + " end\n";
  const std::string head = "for i = 1, " + shareText({loop.turns, loop.divisor}, loop.unit) + " do";
  std::string text = head;
  const bool folds = loop.body.size() > kLongestBody;
  for (std::size_t at = 0; at < loop.body.size(); ++at) {
    const Action& action = loop.body[at];
    const char* gap = at == 0 ? " " : "; ";
    text += folds && at % kStatementsInFoldedLine == 0 ? "\n  " : gap;
    text += filledIn(specOf(action.verb).text, keyText(action, loop.unit));
  }
  return text + (folds ? "\nend\n" : " end\n");
}

/// A case has no `while`, but a loop whose step is n runs once or not at all.
std::string loopText(const Loop& loop) {
  if (loop.unit == Unit::Size) return innerLoopText(loop);
  return "for k = 0, 30 do for p = 2 ^ k, n - 1, n do -- each power of two below n\n  " +
         innerLoopText(loop) + "end end\n";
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

bool isFarFlung(const Action& action) {
  return action.stride.perN != 0 || std::abs(action.stride.plus) > kWidestStringStride ||
         std::abs(action.offset.plus) > kFarthestStringOffset;
}

std::int64_t lastKeyOf(const Action& action) {
  return action.stride.at(kOrderingSize) * kOrderingSize + action.offset.at(kOrderingSize);
}

bool isOrdinary(const Program& program) {
  return std::ranges::all_of(program, [](const Loop& loop) {
    return std::ranges::all_of(loop.body, [](const Action& action) {
      const VerbSpec& verb = specOf(action.verb);
      return verb.effect != VerbSpec::Effect::Removes && verb.when != VerbSpec::When::First &&
             !verb.needsABase && action.stride == Action().stride && action.offset == Affine{};
    });
  });
}

std::int64_t operationsPerN(const Program& program) {
  std::int64_t total = 0;
  for (const Loop& loop : program)
    total += (loop.turns.perN + loop.divisor - 1) / loop.divisor * std::ssize(loop.body);
  return total;
}

std::size_t actionCount(const Program& program) {
  std::size_t count = 0;
  for (const Loop& loop : program) count += loop.body.size();
  return count;
}

std::int64_t clutter(const Program& program) {
  std::int64_t total = 0;
  for (const Loop& loop : program) {
    for (const Action& action : loop.body) {
      if (action.verb > Verb::Delete) total += kOtherVerbClutter;
      if (specOf(action.verb).when == VerbSpec::When::First) total += kPresizeClutter;
    }
    if (loop.divisor > 1) total += kDivisionClutter;
    if (loop.unit == Unit::Level) total += kLevelClutter;
    if (isRunOfKeys(loop)) {
      const Action& only = loop.body[0];
      total += kRunOfKeysClutter + kClutterPerN * loop.turns.perN +
               clutterOf(only.offset + only.stride) +
               clutterOf(only.offset + only.stride.plus * loop.turns) +
               (only.stride.plus < 0 ? kCountDownClutter : 0);
      continue;
    }
    total += kLoopClutter + kTurnsClutterFactor * clutterOf(loop.turns);
    for (const Action& action : loop.body)
      total += kActionClutter + clutterOf(action.offset) + clutterOfStride(action.stride) +
               specOf(action.style).clutter + (action.padding == Padding{} ? 0 : kConstantClutter);
  }
  return total;
}

std::string withKey(std::string_view text, const Action& action) {
  return filledIn(text, keyText(action));
}

std::string statementText(const Action& action) {
  return withKey(specOf(action.verb).text, action);
}

std::string loopsText(const Program& program) {
  std::string text;
  for (const Loop& loop : program) text += loopText(loop);
  return text;
}

std::string programText(const Program& program, std::string_view header, Fraction sizeFactor,
                        std::int64_t usualSize) {
  std::string size = "tonumber((...)) or " + std::to_string(usualSize);
  if (sizeFactor != kUnscaled)
    size = "math.floor((" + size + ") * " + std::to_string(sizeFactor.numerator) + " / " +
           std::to_string(sizeFactor.denominator) + ")";
  const bool keepsAKey = std::ranges::any_of(program, [](const Loop& loop) {
    return std::ranges::any_of(
        loop.body, [](const Action& action) { return specOf(action.verb).keepsAKey(); });
  });
  return luaComment(header) + "local n = " + size +
         (keepsAKey ? "\nlocal t, k = {}, nil\n" : "\nlocal t = {}\n") + loopsText(program);
}

} // namespace luaadv::programs
