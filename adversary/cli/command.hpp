#pragma once

#include "adversary/cli/flags.hpp"
#include "adversary/present/report.hpp"

namespace luaadv::cli {

class Arguments;
class Outputs;

struct Operands {
  std::string_view usage; ///< Empty if the command takes none.
  Takes takes = Takes::Nothing;
  Choices (*choices)() = nullptr;
};

/// All that the command line knows of a command.
struct CommandSpec {
  std::string name;
  Operands operands;
  std::string summary;
  std::string description;
  std::vector<Flag> flags;
  /// The tests run each. The first needs no file, and stands in the general help.
  std::vector<std::string> examples;
  Report (*run)(const Arguments&, Outputs&) = nullptr;
};

/// From commands/list.cpp.
const std::vector<CommandSpec>& allCommands();

} // namespace luaadv::cli
