#include "adversary/cli/arguments.hpp"

#include "adversary/support/format.hpp"
#include "core/case/numbers.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::cli {

namespace {

std::string flagName(const Flag& flag) { return std::string(flag.name); }

bool isDigit(char c) { return c >= '0' && c <= '9'; }

/// `1_000` as `1000`.
std::string withoutUnderscores(std::string text) {
  for (std::size_t at = 1; at + 1 < text.size(); ++at)
    if (text[at] == '_' && isDigit(text[at - 1]) && isDigit(text[at + 1])) text.erase(at, 1);
  return text;
}

/// `1,000` as `1000`, but only if the commas stand just where they would group it. In `1,5` and
/// `0,250` the comma is someone's decimal point.
std::string withoutCommas(const std::string& text) {
  std::string digits = text;
  std::erase(digits, ',');
  const auto number = parseNumber(digits);
  return number && number->kind == Kind::Integer && grouped(number->bits) == text ? digits : text;
}

std::optional<Value> numberOrPower(const std::string& written) {
  const std::string text = withoutUnderscores(written);
  const std::size_t caret = text.find('^');
  if (caret == std::string::npos) return parseNumber(text);
  const auto base = parseNumber(text.substr(0, caret));
  const auto exponent = parseNumber(text.substr(caret + 1));
  if (!base || !exponent) return std::nullopt;
  return arithmetic(Operator::Power, *base, *exponent);
}

[[noreturn]] void refuseValue(const Flag& flag, const std::string& kind, const std::string& text) {
  const auto end = [](double value) {
    return value < 1 ? numberText(Value::real(value), true)
                     : grouped(static_cast<std::uint64_t>(value));
  };
  throw InputError(flagName(flag) + " takes " + kind + " from " + end(flag.least) + " to " +
                   end(flag.most) + ", not '" + text + "'");
}

bool inRange(const Flag& flag, const Value& number) {
  return number.asDouble() >= flag.least && number.asDouble() <= flag.most;
}

} // namespace

Arguments::Arguments(const CommandSpec& command, const std::vector<std::string>& words)
    : command_(command) {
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
    const Flag* const flag = listed(name);
    if (flag == nullptr)
      throw InputError("unknown flag '" + name + "' for " + command.name + "; choose from " +
                       listOf(command.flags, flagName));
    const std::string argument(flag->argument);
    std::string value;
    if (equals != std::string::npos)
      value = word->substr(equals + 1);
    else if (!argument.empty() && word + 1 != words.end() && !word[1].starts_with("--"))
      value = *++word;
    if (argument.empty() && equals != std::string::npos) throw InputError(name + " takes no value");
    if (!argument.empty() && value.empty())
      throw InputError(name + " needs a value: " + name + " " + argument);
    given_[flag->name].push_back(value);
  }
  if (command.operands.usage.empty() && !operands_.empty())
    throw InputError(command.name + " takes only flags, not '" + operands_[0] + "'");
}

const Flag* Arguments::listed(std::string_view name) const {
  const auto flag = std::ranges::find(command_.flags, name, &Flag::name);
  return flag == command_.flags.end() ? nullptr : &*flag;
}

bool Arguments::hasOrDefaults(const Flag& flag) const {
  const Flag* const own = listed(flag.name);
  return has(flag) || (own != nullptr && !own->fallback.empty());
}

std::string Arguments::text(const Flag& flag) const {
  if (!hasOrDefaults(flag))
    throw InputError(command_.name + " needs " + flagName(flag) + " " + std::string(flag.argument));
  return has(flag) ? given_.at(flag.name).back() : std::string(listed(flag.name)->fallback);
}

std::vector<std::string> Arguments::all(const Flag& flag) const {
  return has(flag) ? given_.at(flag.name) : std::vector<std::string>();
}

double Arguments::number(const Flag& flag) const {
  // Where a fraction is allowed, `1,500` could be either.
  if (text(flag).find(',') != std::string::npos)
    throw InputError(flagName(flag) + " takes a number with no comma, such as 1.5 or 1500, not '" +
                     text(flag) + "'");
  const auto number = numberOrPower(text(flag));
  if (!number || !inRange(flag, *number)) refuseValue(flag, "a number", text(flag));
  return number->asDouble();
}

std::uint64_t Arguments::countIn(const Flag& flag, const std::string& text) {
  const auto number = numberOrPower(withoutCommas(text));
  if (!number || !inRange(flag, *number) || std::floor(number->asDouble()) != number->asDouble())
    refuseValue(flag, "a whole number", text);
  return number->kind == Kind::Integer ? number->bits
                                       : static_cast<std::uint64_t>(number->asDouble());
}

void Arguments::exclude(const Flag& flag, std::initializer_list<Flag> others) const {
  for (const Flag& other : others)
    if (has(flag) && has(other))
      throw InputError(flagName(flag) + " and " + flagName(other) + " do not go together");
}

void Arguments::requireFor(const Flag& flag, std::initializer_list<Flag> dependents) const {
  for (const Flag& dependent : dependents)
    if (has(dependent) && !has(flag))
      throw InputError(flagName(dependent) + " needs " + flagName(flag));
}

} // namespace luaadv::cli
