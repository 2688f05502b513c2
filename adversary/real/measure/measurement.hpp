// What was measured of one case on one build, and what that says of its growth.
#pragma once

#include "adversary/real/measure/ladders.hpp"

namespace luaadv::real {

/// A count over the runs at one size. Only string keys make the runs differ.
struct Spread {
  std::uint64_t least = 0;
  std::uint64_t most = 0;
};

struct CountRung {
  std::int64_t n = 0;
  std::uint64_t ops = 0;
  Spread rehashes;
  Spread nodes;
  Spread peakBytes;
};

struct TimeRung {
  std::int64_t n = 0;
  std::uint64_t ops = 0;
  double seconds = 0;
  std::uint64_t bytes = 0; ///< 0 if they could not be counted.
  RunConditions conditions;
};

/// The case on the reference table, under the rules that explain the build.
struct ModelRung {
  std::int64_t n = 0;
  std::uint64_t ops = 0;
  std::uint64_t work = 0;
  std::uint64_t probes = 0;
};

Rung rungOf(const CountRung& rung);
Rung rungOf(const TimeRung& rung);
Rung rungOf(const ModelRung& rung);

/// Where a growth comes from, the most exact first.
enum class Source : std::uint8_t { Model, Counts, Instructions, Time, None };
inline constexpr std::array<std::string_view, 5> kSourceNames = {"model", "counts", "instructions",
                                                                 "time", "none"};

struct Reading {
  Source source = Source::None;
  Estimate estimate;
};

/// Whether the build's numbers have 32 bits, and if so whether a key of the case needs more.
enum class Numbers : std::uint8_t { Wide, Narrow, TooNarrow };
inline constexpr std::array<std::string_view, 3> kNumbersNames = {"wide", "narrow", "too-narrow"};

/// Twice the size takes a cube this many times the time or the memory.
inline constexpr std::uint64_t kSteepestDoubling = 8;

/// One case on one real interpreter.
struct Measurement {
  std::string name;
  std::string digest; ///< Of the case's text.
  std::optional<std::string> failure;
  ChildResult::End end = ChildResult::End::Succeeded; ///< How its last run ended.
  std::int64_t lastSize = 0;                          ///< Of that run.
  std::optional<std::string> cutShort; ///< Why the ladder ends at a limit, if it does.
  bool listed = true; ///< The model can list its operations. If not, n stands for their number.
  bool stringKeys = false;
  bool isOurs = false;           ///< As `NamedCase::isOurs`.
  std::vector<CountRung> counts; ///< Empty if the interpreter cannot be watched.
  std::vector<TimeRung> times;
  /// The time of as many plain inserts as the last timed run has operations.
  double controlSeconds = 0;
  /// Whether the build's rules give the same counts; unknown without rules or with string keys.
  std::optional<bool> matchesModel;
  std::vector<ModelRung> modelled; ///< Empty unless the model explains the build and the case.
  /// From a saved baseline that has only this, and not `modelled`.
  std::optional<Growth> savedModelGrowth;
  Numbers numbers = Numbers::Wide;
  CountedLadder instructions; ///< Only with --count.
  CountedLadder weights;      ///< Its bytes, with --count and if `counts` is empty.

  /// The time ran out first, so that the ladder lacks sizes, or has none.
  bool unfinished() const { return end == ChildResult::End::Interrupted; }
  bool isComplete() const { return !failure && !unfinished() && !times.empty(); }
  /// The longest that measuring a larger size may take, if it is slow and has not hung.
  double mostSecondsAt(std::int64_t n) const;
  /// What one source says by itself. A growth is against the number of operations.
  Estimate by(Source source) const;
  /// The most exact source that no other refutes.
  Reading reading() const;
  Estimate estimate() const { return reading().estimate; }
  Growth growth() const { return estimate().growth; }
  /// How the number of operations grows with n. Unclear unless they are listed.
  Growth operationsGrowth() const;
  /// The time of an operation, over that of a plain insert; 0 if that is not known.
  double slowdown(const TimeRung& rung) const;
};

} // namespace luaadv::real
