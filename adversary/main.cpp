#include "adversary/cli/command_line.hpp"
#include "adversary/real/build/wrapper.hpp"

int main(int argc, char** argv) {
  using namespace luaadv;
  if (const auto status = real::runAsWrapper({argv, argv + argc})) return *status;
  return static_cast<int>(cli::runCommandLine({argv + 1, argv + argc}, stdout));
}
