// The program that users start does `replay` itself, and for every other command becomes a second
// program that has the engines. Merely loading those takes more memory than Lua needs for a case.
#include "adversary/cli/arguments.hpp"
#include "adversary/cli/terminal.hpp"
#include "adversary/support/files.hpp"
#include "core/error.hpp"

#include <unistd.h>

namespace luaadv {

namespace {

[[noreturn]] void handOver(const Arguments& arguments) {
  std::vector<std::string> words = arguments.words();
  words.insert(words.begin(), privatePath("lua-adversary-engines"));
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t at = 0; at < words.size(); ++at) pointers[at] = words[at].data();
  if (!interruptFlag()) execv(pointers[0], pointers.data());
  throw InputError("cannot run " + words[0] + ": " + std::generic_category().message(errno));
}

} // namespace

Report runHunt(const Arguments& arguments) { handOver(arguments); }
Report runSearch(const Arguments& arguments) { handOver(arguments); }
Report runProve(const Arguments& arguments) { handOver(arguments); }
Report runCheck(const Arguments& arguments) { handOver(arguments); }
Report runVerify(const Arguments& arguments) { handOver(arguments); }
Report runSimulate(const Arguments& arguments) { handOver(arguments); }
Report runPaper(const Arguments& arguments) { handOver(arguments); }

} // namespace luaadv
