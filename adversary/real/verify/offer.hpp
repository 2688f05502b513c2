// What an interpreter can be held to: the functions that it has, by its own version's manual.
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
  bool hasOldCompiler = false; ///< It is on, and must not see a constructor.
  bool hasModes = false;       ///< Of its collector.
  bool unpackIsGlobal = false; ///< Rather than in `table`.
  std::vector<LeftOut> leftOut;
  /// It crashed or hung on the questions. Then it cannot pass, and may have no features.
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
