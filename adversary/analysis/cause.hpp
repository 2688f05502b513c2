// Every cause that the tool can name, whichever command finds it.
#pragma once

#include "adversary/layers.hpp"
#include "core/value.hpp"

#include <array>
#include <string>
#include <string_view>

namespace luaadv::analysis {

enum class Cause : std::uint8_t {
  // The reference table can show these.
  FullHash,
  HashResize,
  HashCopied,
  ArrayRead,
  ArrayReadAsHashGrows,
  ArrayResize,
  Collisions,
  SplicedChain,
  ManyOperations,
  // Only a real interpreter shows these.
  Collector,
  Crash,
  GapFill,
  Growing,
  Hang,
  IndexChain,
  LengthScan,
  ListScan,
  MemoryKept,
  NextScan,
  Regrown,
  Shift,
  SmallTables,
  Unknown,
};
inline constexpr auto kModelledCauses = static_cast<std::size_t>(Cause::Collector);

struct CauseSpec {
  Cause cause;
  std::string_view name;    ///< As JSON and the names of files have it.
  std::string_view wording; ///< What happens, as a sentence.
  std::string_view advice;  ///< What a program can do about it. Empty if nothing is known.
};

/// In the order of the enum.
using CauseTable = std::array<CauseSpec, static_cast<std::size_t>(Cause::Unknown) + 1>;
const CauseTable& causes();

std::string causeName(Cause cause);
std::string wordingOf(Cause cause);
std::string adviceFor(Cause cause);
/// Strings that collide need other advice than numbers.
std::string adviceForCollisions(Kind keys);

constexpr bool isFailure(Cause cause) { return cause == Cause::Crash || cause == Cause::Hang; }

} // namespace luaadv::analysis
