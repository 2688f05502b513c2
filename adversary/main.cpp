#include "adversary/cli/command_line.hpp"
#include "adversary/real/build/wrapper.hpp"

int main(int argc, char** argv) {
  using namespace luaadv;
  if (const auto status = runAsWrapper({argv, argv + argc})) return *status;
  return static_cast<int>(runCommandLine({argv + 1, argv + argc}, stdout));
}
