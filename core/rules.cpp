#include "core/rules.hpp"

#include "core/names.hpp"

#include <charconv>
#include <numeric>
#include <optional>

namespace luaadv {
namespace {

constexpr std::uint32_t kLargestDenominator = 10000;

std::optional<std::uint32_t> wholeNumber(std::string_view text) {
  std::uint32_t number = 0;
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, number);
  if (parsed.ec != std::errc{} || parsed.ptr != end) return std::nullopt;
  return number;
}

/// Reads `1/4`, `0.25` or `1`.
std::optional<Fraction> parseFraction(std::string_view text) {
  std::optional<std::uint32_t> top = wholeNumber(text);
  std::optional<std::uint32_t> bottom = 1;
  if (const auto slash = text.find('/'); slash != text.npos) {
    top = wholeNumber(text.substr(0, slash));
    bottom = wholeNumber(text.substr(slash + 1));
  } else if (const auto dot = text.find('.'); dot != text.npos && text.size() - dot <= 9) {
    top = wholeNumber(std::string(text).erase(dot, 1));
    bottom = wholeNumber("1" + std::string(text.size() - dot - 1, '0'));
  }
  if (!top || !bottom || *bottom == 0) return std::nullopt;
  const std::uint32_t common = std::gcd(*top, *bottom);
  if (*bottom / common > kLargestDenominator) return std::nullopt;
  return Fraction{*top / common, *bottom / common};
}

std::string fractionText(Fraction fraction) {
  const std::string top = std::to_string(fraction.numerator);
  return fraction.denominator == 1 ? top : top + "/" + std::to_string(fraction.denominator);
}

bool notAbove(Fraction a, Fraction b) {
  return std::uint64_t{a.numerator} * b.denominator <= std::uint64_t{b.numerator} * a.denominator;
}

RuleSpec fractionRule(const std::string& name, Fraction Rules::* member, Fraction low,
                      Fraction high, std::vector<std::string> usual, std::string help) {
  const auto parse = [=](Rules& rules, std::string_view text) {
    const auto value = parseFraction(text);
    if (!value || !notAbove(low, *value) || !notAbove(*value, high))
      throw InputError("rule " + name + " takes a fraction such as 1/4 or 0.25, from " +
                       fractionText(low) + " to " + fractionText(high) +
                       " and with a denominator up to " + std::to_string(kLargestDenominator) +
                       ", not '" + std::string(text) + "'");
    rules.*member = *value;
  };
  return {name, "F", std::move(help), std::move(usual), parse, [=](const Rules& rules) {
            return fractionText(rules.*member);
          }};
}

RuleSpec fillRule(const std::string& name, FillTest test, Fraction high, std::string help) {
  RuleSpec spec = fractionRule(name, &Rules::arrayFill, {1, 64}, high,
                               {"1/8", "1/5", "1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4"},
                               std::move(help));
  spec.parse = [test, parse = spec.parse](Rules& rules, std::string_view text) {
    parse(rules, text);
    rules.fillTest = test;
  };
  spec.print = [test](const Rules& rules) {
    return rules.fillTest == test ? fractionText(rules.arrayFill) : std::string();
  };
  return spec;
}

template <class Enum>
RuleSpec choiceRule(const std::string& name, Enum Rules::* member,
                    const std::vector<std::string>& choices, std::string help) {
  return {name,
          choices.size() == 2 ? choices[0] + "|" + choices[1] : "NAME",
          std::move(help),
          choices,
          [=](Rules& rules, std::string_view text) {
            rules.*member = parseName<Enum>(choices, text, "value of " + name);
          },
          [=](const Rules& rules) { return nameOf(choices, rules.*member); }};
}

RuleSpec arrayBitsRule() {
  return {"array-bits",
          "26..31",
          "no key above 2^this goes into the array part",
          {"26", "27", "30", "31"},
          [](Rules& rules, std::string_view text) {
            const auto bits = wholeNumber(text);
            if (!bits || *bits < 26 || *bits > 31)
              throw InputError("rule array-bits takes 26 to 31, not '" + std::string(text) + "'");
            rules.arrayBits = *bits;
          },
          [](const Rules& rules) { return std::to_string(rules.arrayBits); }};
}

RuleSpec numberRule(const std::string& name, std::uint32_t Rules::* member, std::uint32_t most,
                    std::vector<std::string> usual, std::string help) {
  const auto parse = [=](Rules& rules, std::string_view text) {
    const auto number = wholeNumber(text);
    if (!number || *number > most)
      throw InputError("rule " + name + " takes a whole number up to " + std::to_string(most) +
                       ", not '" + std::string(text) + "'");
    rules.*member = *number;
  };
  return {name, "N", std::move(help), std::move(usual), parse, [=](const Rules& rules) {
            return std::to_string(rules.*member);
          }};
}

} // namespace

const std::vector<RuleSpec>& ruleSpecs() {
  static const std::vector<RuleSpec> specs = {
      fractionRule("headroom", &Rules::headroom, {0, 1}, {4, 1},
                   {"0", "1/64", "1/32", "1/16", "1/10", "1/8", "1/6", "1/5", "1/4", "1/3", "3/8",
                    "1/2", "2/3", "3/4", "1", "2"},
                   "h keys ask for h + floor(h*F) nodes"),
      choiceRule("headroom-when", &Rules::headroomWhen,
                 {"always", "tombstones", "not-growing", "unpaid"},
                 "always; tombstones: only if the old hash part held one; not-growing: also if "
                 "the keys fit its size; unpaid: also unless the array part's growth pays"),
      numberRule("spared-keys", &Rules::sparedKeys, kLargestDenominator,
                 {"0", "4", "8", "16", "32", "64", "128"},
                 "under unpaid, an array part that grows pays for A + N hash keys"),
      fillRule("array-above", FillTest::Above, {63, 64}, "the array part must be fuller than F"),
      fillRule("array-at-least", FillTest::AtLeast, {1, 1},
               "the array part must be at least F full"),
      choiceRule("recount", &Rules::recount, {"always", "integer-keys"},
                 "integer-keys: read the array only if a key might join it"),
      choiceRule("int-hash", &Rules::intHash, {"mod", "mask"}, "mask: an integer's low bits"),
      choiceRule("reinsert", &Rules::reinsert, {"ascending", "descending"},
                 "order of the old nodes in a rehash"),
      choiceRule("nil-insert", &Rules::nilInsert, {"no", "yes"},
                 "yes: nil on an absent key inserts a tombstone"),
      fractionRule("hash-floor", &Rules::hashFloor, {0, 1}, {1, 1},
                   {"0", "1/128", "1/64", "1/32", "1/16", "1/8", "1/4", "1/2"},
                   "ask for at least floor(new A*F) nodes"),
      choiceRule("hash-floor-when", &Rules::floorWhen, {"tombstones", "wasted-read"},
                 "wasted-read: if the array was read and did not grow"),
      fractionRule("read-debt", &Rules::readDebt, {0, 1}, {1, 1},
                   {"0", "1/128", "1/64", "1/32", "1/16", "1/8", "1/4", "1/2", "1"},
                   "after a wasted read, the next waits for floor(new A*F) counted keys"),
      choiceRule("debt-paid", &Rules::debtPaid, {"first", "last"},
                 "last: a rehash's own keys do not let it read"),
      choiceRule("reuse", &Rules::reuse, {"keep-link", "unlink"},
                 "unlink: a reused tombstone leaves another home's chain"),
      choiceRule("delete", &Rules::deletion, {"tombstone", "unlink"},
                 "unlink: a deleted node is free again"),
      choiceRule("number-hash", &Rules::numberHash,
                 {"typed", "word-sum", "word-sum-plus-one", "word-mix",
                  "word-sum-plus-one-unsigned", "typed-magnitude"},
                 "typed or typed-magnitude; or, with doubles only, word-sum, word-sum-plus-one, "
                 "word-sum-plus-one-unsigned or word-mix"),
      numberRule("number-seed", &Rules::numberSeed, UINT32_MAX, {"0", "1"},
                 "unless 0, all the bits of a number are hashed with this seed"),
      choiceRule("array-base", &Rules::arrayBase, {"0", "1"},
                 "0: the array holds 0..2^k, and at least 0..2"),
      arrayBitsRule(),
      choiceRule("min-hash", &Rules::minHash, {"1", "2"}, "nodes in the smallest hash part"),
      choiceRule("string-hash", &Rules::stringHash,
                 {"whole", "sampled", "sampled-seeded", "sampled-if-long", "four-words"},
                 "whole; or, skipping bytes of long strings, sampled, sampled-seeded, "
                 "sampled-if-long or four-words"),
      choiceRule("language", &Rules::language, {"5.1", "5.2", "5.3", "5.4", "5.5", "luajit"},
                 "whose arithmetic, loops and literals a case has: 5.1 to 5.5, or luajit"),
  };
  return specs;
}

void applyRule(Rules& rules, std::string_view assignment) {
  const auto equals = assignment.find('=');
  const std::string name(assignment.substr(0, equals));
  for (const RuleSpec& spec : ruleSpecs()) {
    if (spec.name != name) continue;
    if (equals == assignment.npos)
      throw InputError("rule " + name + " needs a value: " + name + "=" + spec.syntax);
    spec.parse(rules, assignment.substr(equals + 1));
    return;
  }
  throw InputError(
      "unknown rule '" + name + "'; choose from " +
      listOf(ruleSpecs(), [](const RuleSpec& spec) { return spec.name + "=" + spec.syntax; }));
}

std::vector<std::string> ruleDifferences(const Rules& rules, const Rules& base) {
  std::vector<std::string> differences;
  for (const RuleSpec& spec : ruleSpecs()) {
    const std::string value = spec.print(rules);
    if (!value.empty() && value != spec.print(base)) differences.push_back(spec.name + "=" + value);
  }
  return differences;
}

} // namespace luaadv
