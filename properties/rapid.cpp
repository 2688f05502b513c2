#include "properties/rapid.hpp"

#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <sstream>

namespace luaadv::properties {

Random drawRandom() {
  return Random(*rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>())));
}

std::optional<std::string> faultOfProperty(const std::string& name, std::uint64_t seed, int trials,
                                           const std::function<void()>& trial) {
  rc::detail::TestListenerAdapter silent;
  const rc::detail::TestResult outcome = rc::detail::checkTestable(
      [&] { trial(); }, rc::detail::TestMetadata{name, name},
      rc::detail::TestParams{.seed = seed, .maxSuccess = trials}, silent,
      std::unordered_map<std::string, rc::detail::Reproduce>()); // Else it reads RC_PARAMS, aloud.
  if (outcome.is<rc::detail::SuccessResult>()) return std::nullopt;
  std::ostringstream message;
  rc::detail::printResultMessage(outcome, message);
  return message.str();
}

std::optional<std::string> failedAssertion(const std::function<void()>& check) try {
  check();
  return std::nullopt;
} catch (const rc::detail::CaseResult& failure) {
  return failure.description;
} catch (const std::logic_error& failure) { // From the table's own checks.
  return failure.what();
}

} // namespace luaadv::properties
