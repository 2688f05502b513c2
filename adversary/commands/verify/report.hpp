#pragma once

#include "adversary/present/report.hpp"

namespace luaadv {

struct VerifyOutcome {
  struct Entry {
    std::string name;
    std::uint64_t trials = 0; ///< That passed.
    bool failed = false;
  };

  std::string subject;
  std::vector<Entry> properties;
  std::string fault;
  std::optional<SavedCase> counterexample;
};

/// It passes only if every property was tried, and none failed.
Report verifyReport(const VerifyOutcome& outcome);

} // namespace luaadv
