// The report of `verify`.
#pragma once

#include "adversary/present/report.hpp"
#include "adversary/real/verify/verify.hpp"

namespace luaadv::commands {

struct VerifyOutcome {
  struct Entry {
    std::string name;
    std::uint64_t trials = 0; ///< How many trials passed.
    bool failed = false;
    std::string_view feature; ///< As --without takes it.
  };
  struct Fault {
    std::string what;
    SavedCase file;
    std::optional<FailureRate> rate;
    bool isSure = false; ///< Its file fails every time.
    std::string needs;   ///< The features that it needs, beyond plain reads and writes.
  };
  /// How many pairs (trials/ways.hpp) and large sizes (trials/extents.hpp) there were to reach.
  struct Aims {
    std::size_t pairs = 0;
    std::size_t extents = 0;
  };

  std::string subject;
  std::vector<Entry> properties;
  std::uint64_t sequences = 0;
  std::vector<Fault> faults;
  bool lacksTrials = false; ///< The time ended before as many as were asked for.
  bool keptGoing = false;
  std::string whyStopped; ///< Why --keep-going stopped early, if it did.
  std::vector<LeftOut> untried;
  std::optional<Aims> aims;
  Unreached unreached;
  std::vector<std::pair<std::string, std::uint64_t>> situations;
};

/// It passes only if every property was tried, and none failed.
Report verifyReport(const VerifyOutcome& outcome);

std::string runsText(const FailureRate& rate);

} // namespace luaadv::commands
