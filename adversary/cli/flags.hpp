#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace luaadv {

enum class Flag : std::uint8_t {
  Model,
  Rule,
  Cost,
  Space,
  Time,
  Evals,
  Seed,
  Jobs,
  Json,
  Html,
  N,
  Events,
  Layout,
  Growth,
  Sweep,
  Advise,
  Keys,
  Column,
  KeyType,
  Engine,
  OutFile,
  OutFolder,
  Smt2,
  Capacity,
  P,
  Ops,
  Runs,
  Permutation,
  Lua,
  Baseline,
  Save,
  Tolerance,
  Junit,
  NoCorpus,
  Timeout,
  Memory,
  Trials,
};

struct FlagSpec {
  Flag flag;
  std::string_view name;
  std::string_view argument; ///< Empty for a switch.
  std::string_view help;
  std::string_view fallback; ///< A command may have another.
  double least = 0;          ///< Of a number.
  double most = 0;
};

const FlagSpec& specOf(Flag flag);

} // namespace luaadv
