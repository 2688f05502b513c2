// Times bred programs on an interpreter, thousands a second. A *screening* runs a program at a
// small size and at eight times that, and further while its time for each n keeps rising. An
// *observation* then times a slow one statement by statement. LuaJIT's compiler is off for both.
#pragma once

#include "adversary/programs/program.hpp"
#include "adversary/real/interpreter/session.hpp"

namespace luaadv::real {

/// A program with the sizes at which it is looked at.
struct Candidate {
  Program program;
  Fraction sizeFactor = kUnscaled;
  std::int64_t reach = 0; ///< It is run up to this size even if it shows nothing sooner.

  /// The size of the run that the larger ones are compared with.
  std::int64_t smallSize() const;
  std::string text(std::string_view header = {}) const {
    return programText(program, header, sizeFactor);
  }
};

/// How hard to look.
struct ScreeningDepth {
  double rise = 0;           ///< A loop is slow once its time for each n has risen this much.
  std::int64_t farthest = 0; ///< In multiples of the small size.
  double patience = 1;       ///< In multiples of the usual.
};

/// What a screening showed.
struct Screening {
  enum class Kind : std::uint8_t {
    Flat,
    Slow,
    Error,   ///< It raised one, as a program may.
    Stopped, ///< It hung, or ran out of memory.
    Crashed,
    NotRun
  };
  Kind kind = Kind::NotRun;
  double seconds = 0;
  std::int64_t size = 0;  ///< The last that was run.
  std::size_t loop = 0;   ///< The slow one.
  std::int64_t turns = 0; ///< How many turns that loop had made when it was seen to be slow.
};

/// How long to observe: so many turns, or fewer once they have taken these seconds.
struct ObservationLimit {
  std::int64_t turns = 0;
  double seconds = 0;
};

/// The last loop of a program, a statement at a time.
struct Observation {
  struct Statement {
    double seconds = 0;     ///< All that it cost: making its key, its part, and itself.
    double ownSeconds = 0;  ///< Itself alone, less the cost of timing it.
    double partSeconds = 0; ///< What its part took longer than on an empty table.
    double heavyTurns = 0;  ///< About how many turns share `ownSeconds`.
    /// The allocator's calls, for each turn that freed a block.
    std::vector<std::vector<Allocation>> rebuilds;
  };
  std::int64_t n = 0;
  std::int64_t turns = 0;
  std::int64_t length = 0; ///< The most that `#t` gave.
  std::vector<Statement> statements;
};

/// How long one request should take.
double batchSecondsOn(const Interpreter& lua);

/// It has a child process of its own, and is for one thread. If a program takes the child down, it
/// finds which one, and runs the others in a new child.
class Stopwatch {
public:
  /// Once `deadline` has passed, a screening gives up after its first request.
  Stopwatch(const Interpreter& lua, const Budget& deadline);

  /// The statements that the interpreter can run.
  std::vector<Verb> availableVerbs();
  std::vector<Screening> screen(std::span<const Candidate> candidates, ScreeningDepth depth);
  Screening screen(const Candidate& candidate, ScreeningDepth depth) {
    return screen({&candidate, 1}, depth)[0];
  }
  /// Observes the last loop, at the size and the turns at which `screening` found it slow. Nothing
  /// if it does not run that far again.
  std::optional<Observation> observe(const Candidate& candidate, const Screening& screening,
                                     ObservationLimit limit);

private:
  double patience() const;

  const Interpreter& lua_;
  const Budget& deadline_;
  Session session_;
};

} // namespace luaadv::real
