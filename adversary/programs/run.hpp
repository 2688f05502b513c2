#pragma once

#include "adversary/programs/counts.hpp"
#include "adversary/programs/program.hpp"

namespace luaadv::programs {

/// Whether it has only the statements and the keys that `runProgram` knows.
bool isModelled(const Program& program);

/// Runs the program directly, which is faster than running its text. String keys hash otherwise.
/// The budget cuts short only a long run.
Sample runProgram(const Program& program, const Rules& rules, std::int64_t n,
                  std::uint64_t effortLimit, const Budget& budget = {});

} // namespace luaadv::programs
