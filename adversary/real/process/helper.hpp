// Runs a program other than Lua, such as git or make, to its end.
#pragma once

#include "adversary/layers.hpp"
#include "adversary/support/budget.hpp"

#include <filesystem>
#include <vector>

namespace luaadv::real {

struct HelperCall {
  std::vector<std::string> words; ///< The first is looked for on PATH.
  std::filesystem::path folder;
  std::vector<std::string> settings; ///< For its environment, as `NAME=value`.
  std::string input;
  bool fixesAddresses = false; ///< For it and for all that it starts.
};

struct HelperResult {
  bool succeeded = false;
  std::string output;
  std::string errors;
};

/// A program that is missing has not succeeded. Throws InputError once `deadline` has passed.
HelperResult runHelper(HelperCall call, const Budget& deadline = {});

} // namespace luaadv::real
