#include "adversary/real/interpreter/helper.hpp"

#include "adversary/real/interpreter/descriptors.hpp"
#include "adversary/real/interpreter/launch.hpp"
#include "adversary/real/interpreter/process.hpp"
#include "core/error.hpp"

namespace luaadv {

HelperResult runHelper(HelperCall call, const Budget& deadline) {
  const std::string name = call.words[0];
  const auto program = name.find('/') == name.npos ? findOnPath(name) : findProgram(name);
  if (!program) return {.errors = name + " is not installed"};
  call.words[0] = std::filesystem::absolute(*program);
  const Descriptor input = Descriptor::inMemory(call.input);
  const Descriptor output = Descriptor::inMemory();
  const Descriptor errors = Descriptor::inMemory();
  Process process({.words = call.words,
                   .environment = environmentWith(call.settings),
                   .descriptors = {input.number(), output.number(), errors.number()},
                   .folder = call.folder});
  while (!process.hasExited()) {
    if (deadline.expired()) throw InputError("--time ran out while " + name + " was running");
    process.waitBriefly();
  }
  return {process.reap().status == 0, output.contents(), errors.contents()};
}

} // namespace luaadv
