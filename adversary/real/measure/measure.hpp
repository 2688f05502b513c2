// Measures one case on one build, at doubling sizes.
#pragma once

#include "adversary/real/measure/measurement.hpp"

namespace luaadv::real {

/// An interpreter, and the rules that explain it if any do.
struct Build {
  Interpreter lua;
  std::optional<Rules> rules;

  Build within(const Budget& budget) const { return {lua.within(budget), rules}; }
};

/// Runs a case up a ladder of sizes. A child's failure is recorded, not thrown. If the model has
/// run the case under these rules already, `modelled` saves doing that again.
Measurement measure(const Build& build, const NamedCase& subject,
                    std::vector<ModelRung> modelled = {});

/// Adds a timed run at this size, unless it is likely to take more than the case's plan allows.
/// False if none was added.
bool timeAlsoAt(Measurement& measured, const Build& build, const NamedCase& subject,
                std::int64_t n);

} // namespace luaadv::real
