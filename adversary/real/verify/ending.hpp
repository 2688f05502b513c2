// How a script ended. It tells a fault of the build from trouble with running the script.
#pragma once

#include "adversary/real/interpreter/interpreter.hpp"

namespace luaadv::real {

struct Ending {
  enum class How : std::uint8_t {
    Passed,
    Raised,  ///< It raised an error after it had begun.
    Crashed, ///< Or used up memory that was ample.
    TimedOut,
    Trouble, ///< It was not compiled, not finished or killed from outside.
    Interrupted
  };
  How how = How::Passed;
  std::string cause;
  std::vector<std::string> reports; ///< What it printed with `progressStatement`, or like it.
  double cpuSeconds = 0;

  bool failed() const { return how == How::Raised || how == How::Crashed || how == How::TimedOut; }
};

/// Prints `text` so that it arrives even if a crash follows.
std::string progressStatement(const std::string& text);

/// Runs `script` between two marks, on its own lines. `seconds` does not include starting.
Ending runMarked(const Interpreter& lua, const std::string& script, double seconds);
/// Runs a counterexample as a user would, with nothing before it. A failure may depend on what else
/// is in the heap, even on the file's name, so odd runs first leave some litter.
Ending runAsAFile(const Interpreter& lua, const std::string& script, double seconds,
                  std::uint64_t run);

/// A seeded interpreter gets other hashes for each `run`, as any other does by itself.
Interpreter reseeded(const Interpreter& lua, std::uint64_t run);

/// What a counted budget is charged for a script with so much work.
double typicalSeconds(const Interpreter& lua, std::uint64_t work);
/// The time that so much work needs at most, unless the build is very slow.
double patienceFor(const Interpreter& lua, std::uint64_t work);
/// What a script with so much work must outlast to be called hung.
double hangSecondsFor(const Interpreter& lua, std::uint64_t work);

} // namespace luaadv::real
