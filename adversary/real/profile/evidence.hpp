// Names the cause of one tally's time, from the evidence that the probe gathered.
#pragma once

#include "adversary/real/profile/site.hpp"

namespace luaadv {

/// How a cost would grow with the program's data.
enum class Harm : std::uint8_t {
  None, ///< It is what tables and the collector ordinarily cost.
  Linear,
  Logarithmic,
  Power,
  Unknown,
};

struct Explanation {
  Cause cause = Cause::Unknown;
  Harm harm = Harm::Unknown;
  std::string evidence;
  std::string advice;
  SufferingTable table;
};

/// What the whole run and the whole line add to a tally.
struct Setting {
  const probe::Recording& recording;
  double seconds = 0;
  double collectorSeconds = 0;
  std::uint64_t shrinks = 0;
  double turnsOfLine = 0;
};

Explanation explainTally(const probe::Tally& tally, const Setting& setting);
Explanation explainKept(const probe::KeptPart& part);

} // namespace luaadv
