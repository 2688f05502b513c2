#include "adversary/real/process/helper.hpp"

#include "adversary/real/process/descriptors.hpp"
#include "adversary/real/process/environment.hpp"
#include "adversary/real/process/executor.hpp"
#include "core/error.hpp"

namespace luaadv::real {

HelperResult runHelper(HelperCall call, const Budget& deadline) {
  const std::string name = call.words[0];
  const auto program = name.find('/') == name.npos ? findOnPath(name) : findProgram(name);
  if (!program) return {.errors = name + " is not installed"};
  call.words[0] = std::filesystem::absolute(*program);
  const Descriptor input = Descriptor::inMemory(call.input);
  const Descriptor output = Descriptor::inMemory();
  const Descriptor errors = Descriptor::inMemory();
  const auto process =
      Executor::current().start({.words = call.words,
                                 .environment = childEnvironment(call.settings),
                                 .descriptors = {input.number(), output.number(), errors.number()},
                                 .folder = call.folder,
                                 .fixesAddresses = call.fixesAddresses});
  while (!process->hasExited()) {
    if (deadline.expired()) throw InputError("--time ran out while " + name + " was running");
    process->waitBriefly();
  }
  return {process->reap().status == 0, output.contents(), errors.contents()};
}

} // namespace luaadv::real
