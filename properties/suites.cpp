#include "properties/suites.hpp"

#include "core/case/writer.hpp"
#include "core/models.hpp"
#include "properties/rapid.hpp"
#include "properties/sequences.hpp"
#include "properties/shrink.hpp"

namespace luaadv::properties {
namespace {

/// RapidCheck leaves tens of operations, since dropping one moves every later rehash.
PropertyFailure shrunkFailure(const Property& property, const LoggedTable& failed,
                              const std::string& message) {
  const Rules& rules = failed.rules();
  const auto fails = [&](const Sequence& some) {
    return faultOf(property, rules, some).has_value();
  };
  const Sequence operations =
      fails(failed.log()) ? shrinkSequence(failed.log(), fails) : failed.log();
  const std::string fault =
      property.name + ": " + faultOf(property, rules, operations).value_or(message);
  return {fault, operations,
          writeCase(operations, "On " + describeRules(rules) + ", " + fault, sampleStrings())};
}

PropertyResult checkWithOneSeed(const Property& property, const CheckSettings& settings) {
  PropertyResult result;
  LoggedTable failed; // The last one that RapidCheck tries is its smallest.
  const auto message = faultOfProperty(property.name, settings.seed, settings.sequences, [&] {
    Random random = drawRandom();
    LoggedTable table(settings.rules ? *settings.rules : randomRules(random));
    try {
      property.check(table);
    } catch (...) {
      if (!table.log().empty()) failed = table;
      throw;
    }
    Table again(table.rules());
    for (const Operation& operation : table.log())
      performCounting(again, operation, result.situations);
  });
  if (message) result.failure = shrunkFailure(property, failed, *message);
  return result;
}

} // namespace

const std::vector<Property>& allProperties() {
  static const std::vector<Property> all = {
      mapEquivalence(),    chainIntegrity(),  sizeInvariants(), countEquivalence(),
      insertOnlyRemarks(), insertOnlyBound(), caseRoundTrip()};
  return all;
}

PropertyResult checkProperty(const Property& property, const CheckSettings& settings) {
  // Shrinking often ends in a local minimum, which another failure of the same bug is not in.
  constexpr std::uint64_t kOtherFailures = 16;
  PropertyResult result = checkWithOneSeed(property, settings);
  CheckSettings other = settings;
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

std::optional<std::string> faultOf(const Property& property, const Rules& rules,
                                   const Sequence& operations) {
  return failedAssertion([&] {
    LoggedTable table(rules);
    property.replay(table, operations);
  });
}

} // namespace luaadv::properties
