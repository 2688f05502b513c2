// What `verify` may test on an interpreter: the functions that it has, as the manual of its version
// describes them. Its `_VERSION` names the manual, or else its functions decide.
#pragma once

#include "adversary/real/verify/ending.hpp"
#include "properties/trials/dialect.hpp"

namespace luaadv::real {

/// The reference manuals, oldest first.
enum class Manual : std::uint8_t { Lua51, Lua52, Lua53, Lua54, Lua55 };

struct LeftOut {
  std::string subject;
  std::string reason;
};

struct FailedScript {
  std::string text;
  Ending ending;
};

struct Offer {
  Dialect dialect;
  Manual manual = Manual::Lua51;
  bool hasCompiler = false;    ///< It has `jit`.
  bool hasOldCompiler = false; ///< Its compiler is on, and has a known bug with constructors.
  bool hasModes = false;       ///< Its collector has modes.
  bool unpackIsGlobal = false; ///< Rather than in `table`.
  std::vector<LeftOut> leftOut;
  /// Set if it crashed or hung while it was asked what it offers. Then it cannot pass.
  std::optional<FailedScript> unanswered;

  /// Keeps tables below 2^bits keys, and says why.
  void leaveOutFrom(int bits, const std::string& reason);
};

std::string sizesFrom(int bits);

/// A function of the allocator module, as a Lua expression.
std::string moduleFunction(const std::string& symbol);

/// Asks only whether a function exists, never whether it works: a bug must not be able to switch
/// off its own test. Throws ChildFailure.
Offer offerOf(const Interpreter& lua, Features unwanted);

} // namespace luaadv::real
