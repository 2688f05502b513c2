// The programs in tests/data/programs that come from reports, with what `profile` has to say of
// each.
#pragma once

#include "adversary/real/profile/diagnosis.hpp"
#include "tests/support/environment.hpp"

#include <ostream>

namespace luaadv::tests {

struct ProfileAnswer {
  std::string program;
  std::string lua; ///< `5.4` or `luajit`.
  std::string size;
  /// Each starts a fact of the diagnosis, such as `site 4 shift backlog table.remove from 10`.
  std::vector<std::string> facts;

  std::vector<std::string> words() const;
  /// Without what noise can change: which site is the worst, its share, and that none is slow.
  ProfileAnswer withoutShares() const;
  /// Empty if the diagnosis has them all. Otherwise the first that it lacks, and all that it has.
  std::string missingFrom(const ProgramDiagnosis& diagnosis) const;

  friend std::ostream& operator<<(std::ostream& out, const ProfileAnswer& answer) {
    return out << answer.program;
  }
};

std::vector<ProfileAnswer> profileAnswers();

/// Profiles a program now, and discards its output.
ProgramDiagnosis liveDiagnosis(const std::string& lua, const std::vector<std::string>& words);

} // namespace luaadv::tests
