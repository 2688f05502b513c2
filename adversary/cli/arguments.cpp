#include "adversary/cli/arguments.hpp"

#include "adversary/support/format.hpp"
#include "core/case/numbers.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {

namespace {

std::string flagName(Flag flag) { return std::string(specOf(flag).name); }

std::optional<Value> numberOrPower(const std::string& text) {
  const std::size_t caret = text.find('^');
  if (caret == std::string::npos) return parseNumber(text);
  const auto base = parseNumber(text.substr(0, caret));
  const auto exponent = parseNumber(text.substr(caret + 1));
  if (!base || !exponent) return std::nullopt;
  return arithmetic(Operator::Power, *base, *exponent);
}

[[noreturn]] void refuseValue(Flag flag, const std::string& kind, const std::string& text) {
  const auto end = [](double value) {
    return value < 1 ? numberText(Value::real(value), true)
                     : grouped(static_cast<std::uint64_t>(value));
  };
  throw InputError(flagName(flag) + " takes " + kind + " from " + end(specOf(flag).least) + " to " +
                   end(specOf(flag).most) + ", not '" + text + "'");
}

bool inRange(Flag flag, const Value& number) {
  return number.asDouble() >= specOf(flag).least && number.asDouble() <= specOf(flag).most;
}

} // namespace

Arguments::Arguments(const CommandSpec& command, const std::vector<std::string>& words)
    : command_(command), words_(words) {
  for (auto word = words.begin() + 1; word != words.end(); ++word) {
    if (*word == "--") {
      operands_.insert(operands_.end(), word + 1, words.end());
      break;
    }
    if (!word->starts_with('-') || *word == "-") {
      operands_.push_back(*word);
      continue;
    }
    const std::size_t equals = word->find('=');
    const std::string name = word->substr(0, equals);
    const auto flag = std::ranges::find(command.flags, name, flagName);
    if (flag == command.flags.end())
      throw InputError("unknown flag '" + name + "' for " + command.name + "; choose from " +
                       listOf(command.flags, flagName));
    const std::string argument(specOf(*flag).argument);
    std::string value;
    if (equals != std::string::npos)
      value = word->substr(equals + 1);
    else if (!argument.empty() && word + 1 != words.end() && !word[1].starts_with("--"))
      value = *++word;
    if (argument.empty() && equals != std::string::npos) throw InputError(name + " takes no value");
    if (!argument.empty() && value.empty())
      throw InputError(name + " needs a value: " + name + " " + argument);
    given_[*flag].push_back(value);
  }
  if (command.operands.empty() && !operands_.empty())
    throw InputError(command.name + " takes only flags, not '" + operands_[0] + "'");
}

std::string Arguments::text(Flag flag) const {
  if (!hasOrDefaults(flag))
    throw InputError(command_.name + " needs " + flagName(flag) + " " +
                     std::string(specOf(flag).argument));
  return has(flag) ? given_.at(flag).back() : command_.fallback(flag);
}

std::vector<std::string> Arguments::all(Flag flag) const {
  return has(flag) ? given_.at(flag) : std::vector<std::string>();
}

double Arguments::number(Flag flag) const {
  const auto number = numberOrPower(text(flag));
  if (!number || !inRange(flag, *number)) refuseValue(flag, "a number", text(flag));
  return number->asDouble();
}

std::uint64_t Arguments::countIn(Flag flag, const std::string& text) {
  const auto number = numberOrPower(text);
  if (!number || !inRange(flag, *number) || std::floor(number->asDouble()) != number->asDouble())
    refuseValue(flag, "a whole number", text);
  return number->kind == Kind::Integer ? number->bits
                                       : static_cast<std::uint64_t>(number->asDouble());
}

void Arguments::exclude(Flag flag, std::initializer_list<Flag> others) const {
  for (const Flag other : others)
    if (has(flag) && has(other))
      throw InputError(flagName(flag) + " and " + flagName(other) + " do not go together");
}

void Arguments::requireFor(Flag flag, std::initializer_list<Flag> dependents) const {
  for (const Flag dependent : dependents)
    if (has(dependent) && !has(flag))
      throw InputError(flagName(dependent) + " needs " + flagName(flag));
}

} // namespace luaadv
