#include "adversary/real/verify/slow_size.hpp"

#include "adversary/real/verify/tuning.hpp"
#include "properties/trials/extents.hpp"

#include <climits>

namespace luaadv::real {

bool isOnlySlow(const Interpreter& lua, const Offer& offer, const Steps& steps, double seconds) {
  const int count = countOf(steps.front());
  for (int share = count >> CHAR_BIT; share > 1; share = share > 3 ? share / 2 : share - 1) {
    Steps smaller = steps;
    for (Step& step : smaller) step = withCount(step, countOf(step) / share);
    const TrialScript script = scriptOf(offer, smaller, Variation::None);
    const Ending ending = runMarked(lua, script.text(1), seconds);
    if (ending.how != Ending::How::Passed) return false;
    // A short time is mostly that of starting, so it foretells nothing.
    if (ending.cpuSeconds - lua.startSeconds() >= seconds * verifying::kTellingShare &&
        ending.cpuSeconds * share * share * verifying::kSlowerRunFactor >= seconds)
      return true;
  }
  return false;
}

} // namespace luaadv::real
