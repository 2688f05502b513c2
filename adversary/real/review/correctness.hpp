// Is it still correct?
#pragma once

#include "adversary/real/build/builder.hpp"
#include "adversary/real/review/costs.hpp"
#include "adversary/real/verify/verify.hpp"

namespace luaadv {

/// What watches over `verify`. Each is tried if the base does not pass the one before.
enum class Sanitizing : std::uint8_t {
  All,          ///< ASan, UBSan and assertions.
  WithoutUbsan, ///< Most Luas but the newest overflow an integer or misalign a load on purpose.
  None,
};

struct Correctness {
  Sanitizing sanitizing = Sanitizing::All;
  std::string whyNotMore;
  std::uint64_t trials = 0; ///< That passed.
  std::optional<Fault> fault;
  std::vector<std::string> faultsOfTheBase; ///< Those that it has too.
  std::vector<std::string> leftOut;         ///< Features, to get past them, or never reached.
  std::optional<std::string> whyUnknown;
};

/// Only a fault that the base does not have counts. `searching` is for each run of `verify`, from
/// when that starts.
Correctness correctnessOf(const Instruments& instruments, const Builder& builder,
                          std::uint64_t mostTrials, const Budget& searching);

} // namespace luaadv
