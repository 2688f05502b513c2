#include "properties/suites.hpp"

#include "core/case/evaluator.hpp"
#include "core/case/writer.hpp"
#include "core/models.hpp"
#include "properties/rapid.hpp"
#include "properties/sequences.hpp"
#include "properties/shrink.hpp"
#include "properties/state_machine.hpp"

#include <rapidcheck.h>

#include <cmath>

namespace luaadv {
namespace {

constexpr Checks kChainsOnly{.contents = false, .shape = false, .counts = false};

Sequence drawSequence(SequenceStyle style) {
  Random random = drawRandom();
  style.length = *rc::gen::inRange<std::size_t>(1, 300);
  return randomSequence(random, style);
}

void anySequence(CheckedTable& table) {
  for (const Operation& operation : drawSequence({.strings = true, .reads = true}))
    table.perform(operation);
}

void remarksHold(CheckedTable& checked) {
  const Table& table = checked.table();
  for (const Operation& operation : drawSequence({.deletes = false, .strings = true})) {
    const std::uint64_t inArray = table.liveKeys() - countsOf(table).liveNodes;
    const std::uint64_t rehashes = table.costs().rehashes;
    checked.perform(operation);
    if (table.costs().rehashes == rehashes) continue;
    const Sizes before = table.lastRehash().before;
    const Sizes after = table.sizes();
    RC_ASSERT(table.liveKeys() == inArray + before.hash + 1);
    RC_ASSERT(after.array >= before.array);
    RC_ASSERT(after.array > before.array || after.hash > before.hash);
  }
}

/// The paper: rehashes that grow the hash part add up to 6n, and each of the others doubles the
/// array part and costs at most 2n. Headroom and a floor enlarge the 2n.
void boundHolds(CheckedTable& checked) {
  const Table& table = checked.table();
  const Rules& rules = table.rules();
  const auto share = [](Fraction fraction) {
    return static_cast<double>(fraction.numerator) / fraction.denominator;
  };
  for (const Operation& operation : drawSequence({.deletes = false, .strings = true})) {
    checked.perform(operation);
    const auto n = static_cast<double>(table.liveKeys());
    const double largestArray = n / share(rules.arrayFill) + 1;
    const double largestHash =
        2 * std::max(n * (1 + share(rules.headroom)), largestArray * share(rules.hashFloor));
    RC_ASSERT(static_cast<double>(table.costs().nodes) <=
              largestHash * (3 + std::log2(largestArray) + 1));
  }
}

void writtenCaseReadsBack(CheckedTable& checked) {
  anySequence(checked);
  const Sequence& written = checked.history();
  Sequence read;
  RunOptions options;
  options.onOperation = [&](const Operation& operation, const Table&) {
    read.push_back(operation);
  };
  const Run run =
      runCase(parseCase(writeCase(written, "a\nheader", sampleStrings())), Rules{}, options);
  RC_ASSERT(read.size() == written.size());
  const auto same = [&](Value before, Value after) {
    if (before.kind != Kind::String || after.kind != Kind::String) return before == after;
    return sampleStrings().text(before) == run.strings.text(after);
  };
  for (std::size_t at = 0; at < read.size(); ++at)
    RC_ASSERT(written[at].access == read[at].access && same(written[at].key, read[at].key) &&
              same(written[at].value, read[at].value));
}

PropertyFailure describeFailure(const Rules& rules, const Sequence& failing,
                                const std::string& message) {
  const auto fails = [&](const Sequence& some) { return firstFault(rules, some).has_value(); };
  const Sequence operations = fails(failing) ? shrinkSequence(failing, fails) : failing;
  const std::string fault = firstFault(rules, operations).value_or(message);
  return {fault, operations,
          writeCase(operations, "On " + describeRules(rules) + ": " + fault, sampleStrings())};
}

PropertyResult checkWithOneSeed(const Property& property, const TrialSettings& settings) {
  PropertyResult result;
  Rules failingRules;
  Sequence failing; // RapidCheck's last failing trial is its smallest.
  const auto trial = [&] {
    Random random = drawRandom();
    CheckedTable table(settings.rules ? *settings.rules : randomRules(random), property.checks);
    try {
      property.trial(table);
    } catch (...) {
      if (!table.history().empty()) {
        failingRules = table.table().rules();
        failing = table.history();
      }
      throw;
    }
    for (const auto& [situation, count] : table.situations()) result.situations[situation] += count;
  };
  if (const auto message = faultOfProperty(property.name, settings.seed, settings.trials, trial))
    result.failure = describeFailure(failingRules, failing, *message);
  return result;
}

} // namespace

const Property& insertOnlyRemarks() {
  static const Property property{"inserts alone rehash when the hash part is full and grow a part",
                                 kChainsOnly, remarksHold};
  return property;
}

const Property& insertOnlyBound() {
  static const Property property{"n inserts cost at most n log n nodes", kChainsOnly, boundHolds};
  return property;
}

const std::vector<Property>& properties() {
  static const std::vector<Property> all = {
      {"a table behaves like an unordered map", {}, runTableCommands},
      {"chains stay whole", kChainsOnly, anySequence},
      {"sizes and the cursor keep their invariants",
       {.contents = false, .counts = false},
       anySequence},
      {"counts alone give the costs of the full table",
       {.contents = false, .shape = false},
       anySequence},
      insertOnlyRemarks(),
      insertOnlyBound(),
      {"a written case reads back as the same operations", kChainsOnly, writtenCaseReadsBack},
  };
  return all;
}

PropertyResult checkProperty(const Property& property, const TrialSettings& settings) {
  // Shrinking often ends in a local minimum, which another failure of the same bug is not in.
  constexpr std::uint64_t kOtherFailures = 16;
  PropertyResult result = checkWithOneSeed(property, settings);
  TrialSettings other = settings;
  for (std::uint64_t stream = 0; result.failure && stream < kOtherFailures; ++stream) {
    other.seed = Random(settings.seed, stream).next();
    auto failure = checkWithOneSeed(property, other).failure;
    if (!failure) break;
    if (!failure->operations.empty() &&
        failure->operations.size() < result.failure->operations.size())
      result.failure = std::move(failure);
  }
  return result;
}

} // namespace luaadv
