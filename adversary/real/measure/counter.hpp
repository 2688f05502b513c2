// Counts the instructions or the bytes of whole Lua programs, many of them in one process.
#pragma once

#include "adversary/real/interpreter/cases.hpp"

#include <map>
#include <span>

namespace luaadv::real {

/// A line of C, or a symbol if it has no line.
struct CodePlace {
  std::string file; ///< As the compiler saw its path.
  std::uint32_t line = 0;
  std::string symbol;

  friend auto operator<=>(const CodePlace&, const CodePlace&) = default;
};

using CountsByLine = std::map<CodePlace, std::uint64_t>;

struct CountJob {
  const NamedCase* subject = nullptr;
  std::int64_t n = 0;
  /// Its size was chosen from a guess at its cost. It is skipped if the job before it shows that
  /// the guess was too low.
  bool isGuess = false;
};

struct Count {
  std::uint64_t amount = 0;
  CountsByLine profile; ///< Only under the first seed, and only from a counter that knows places.
  std::optional<ChildFailure> failure;
  bool cutShort = false; ///< It was stopped, so `amount` is a lower bound.
  bool skipped = false;
};

/// A page more or less costs nobody anything.
inline constexpr std::uint64_t kTrifleOfBytes = 4096;

/// How the memory of a program is measured, from the best way to the worst.
enum class Weighing : std::uint8_t {
  Peak,      ///< The most bytes that it holds at once, by a watch on the allocator.
  Allocated, ///< All that it allocates, with the collector stopped.
  Left,      ///< What is not yet collected at its end, where the collector cannot be stopped.
};
inline constexpr std::array<std::string_view, 3> kWeighingNames = {"peak", "allocated", "left"};

/// What is allocated before each job, to bring the heap and the table of strings to the same state
/// whichever jobs ran before.
enum class Ballast : std::uint8_t {
  Bytes, ///< Not quite enough. Saved baselines that name no ballast were counted with it.
  BytesAndStrings,
};
inline constexpr std::array<std::string_view, 2> kBallastNames = {"bytes", "bytes and strings"};

/// The best way to measure memory that both offer, if there is one.
std::optional<Weighing> weighingFor(const Interpreter& one, const Interpreter& other);

class Counter {
public:
  explicit Counter(Interpreter lua, Ballast ballast = Ballast::BytesAndStrings)
      : lua_(std::move(lua)), ballast_(ballast) {}
  virtual ~Counter() = default;

  /// One for each job. A job that takes its process down fails alone. Any thread may call it.
  std::vector<Count> count(std::span<const CountJob> jobs, std::size_t seed) const;
  /// Counts that differ by no more than this are the same.
  virtual std::uint64_t trifle() const { return 0; }
  virtual bool estimatesTheLibrary() const { return false; }
  const Interpreter& lua() const { return lua_; }

protected:
  struct CountedRun {
    ChildResult child;
    std::vector<Count> counts; ///< Of the jobs that were finished, in order.
  };
  virtual CountedRun run(std::span<const CountJob> jobs, std::size_t seed) const = 0;

  /// For drivers/count.lua, which marks each job unless it is to weigh them.
  std::string script(std::span<const CountJob> jobs, std::size_t seed,
                     std::optional<Weighing> weighing = std::nullopt) const;
  /// What that script reported: the bytes of each job that it finished, or its error.
  static std::vector<Count> reported(const ChildResult& child);

private:
  Interpreter lua_;
  Ballast ballast_;
};

class ByteCounter : public Counter {
public:
  ByteCounter(Interpreter lua, Weighing weighing, Ballast ballast = Ballast::BytesAndStrings)
      : Counter(std::move(lua), ballast), weighing_(weighing) {}
  std::uint64_t trifle() const override { return kTrifleOfBytes; }

private:
  CountedRun run(std::span<const CountJob> jobs, std::size_t seed) const override;

  Weighing weighing_;
};

} // namespace luaadv::real
