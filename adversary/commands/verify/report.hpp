#pragma once

#include "adversary/present/report.hpp"
#include "adversary/real/verify/verify.hpp"

namespace luaadv::commands {

struct VerifyOutcome {
  struct Entry {
    std::string name;
    std::uint64_t trials = 0; ///< That passed.
    bool failed = false;
    std::string_view feature; ///< As --without takes it.
  };
  struct Fault {
    std::string what;
    SavedCase file;
    std::optional<FailureRate> rate;
    bool isSure = false; ///< That its file always fails.
    std::string needs;   ///< Beyond plain reads and writes.
  };
  /// So many pairs or extents were there to reach.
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
  std::string whyStopped; ///< Before its end, though it was to keep going.
  std::vector<LeftOut> untried;
  std::optional<Aims> aims;
  Unreached unreached;
  std::vector<std::pair<std::string, std::uint64_t>> situations;
};

/// It passes only if every property was tried, and none failed.
Report verifyReport(const VerifyOutcome& outcome);

std::string runsText(const FailureRate& rate);

} // namespace luaadv::commands
