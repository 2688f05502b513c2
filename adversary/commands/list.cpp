#include "adversary/cli/command.hpp"

// One line for each command, in the order of `--help`: the function in this folder that gives it.
// clang-format off
#define LUA_ADVERSARY_COMMANDS(EACH) \
  EACH(huntCommand) \
  EACH(replayCommand) \
  EACH(profileCommand) \
  EACH(corpusCommand) \
  EACH(searchCommand) \
  EACH(proveCommand) \
  EACH(frontierCommand) \
  EACH(reviewCommand) \
  EACH(checkCommand) \
  EACH(verifyCommand) \
  EACH(simulateCommand) \
  EACH(paperCommand)
// clang-format on

#define LUA_ADVERSARY_DECLARE(function) CommandSpec function();
#define LUA_ADVERSARY_CALL(function) function(),

namespace luaadv::commands {

LUA_ADVERSARY_COMMANDS(LUA_ADVERSARY_DECLARE)

} // namespace luaadv::commands

const std::vector<luaadv::cli::CommandSpec>& luaadv::cli::allCommands() {
  using namespace commands;
  static const std::vector<CommandSpec> all = {LUA_ADVERSARY_COMMANDS(LUA_ADVERSARY_CALL)};
  return all;
}
