#include "adversary/real/build/wrapper.hpp"

#include <gtest/gtest.h>

int main(int argc, char** argv) {
  // A test that builds a tree stands in for its compiler, as the program does.
  if (const auto status = luaadv::real::runAsWrapper({argv, argv + argc})) return *status;
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
