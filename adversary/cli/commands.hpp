#pragma once

#include "adversary/cli/flags.hpp"
#include "adversary/present/report.hpp"

#include <map>

namespace luaadv {

class Arguments;

/// One row of the table that parsing, `--help` and the man page all read.
struct CommandSpec {
  std::string name;
  std::string operands;
  std::string summary;
  std::string description;
  std::vector<Flag> flags;
  std::map<Flag, std::string> fallbacks;
  std::vector<std::string> examples;
  Report (*run)(const Arguments&) = nullptr;

  std::string fallback(Flag flag) const {
    return fallbacks.contains(flag) ? fallbacks.at(flag) : std::string(specOf(flag).fallback);
  }
};

const std::vector<CommandSpec>& commands();

Report runHunt(const Arguments& arguments);
Report runReplay(const Arguments& arguments);
Report runSearch(const Arguments& arguments);
Report runProve(const Arguments& arguments);
Report runCheck(const Arguments& arguments);
Report runVerify(const Arguments& arguments);
Report runSimulate(const Arguments& arguments);
Report runPaper(const Arguments& arguments);

} // namespace luaadv
