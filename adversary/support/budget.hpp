#pragma once

#include "adversary/support/clock.hpp"

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>

namespace luaadv::support {

/// How long the end of `--time`, or Ctrl-C, may be kept waiting.
inline constexpr double kGraceSeconds = 0.8;

/// When Ctrl-C was first pressed. A signal handler may set it.
using Interrupt = std::atomic<Clock::time_point>;
inline constexpr Clock::time_point kNever = Clock::time_point::max();

/// What an engine may spend. A budget in evaluations alone gives the same result on any number of
/// jobs.
struct Budget {
  double seconds = std::numeric_limits<double>::infinity();
  std::optional<std::uint64_t> evaluations;
  std::uint64_t seed = 1;
  unsigned jobs = 1;
  const Interrupt* interrupt = nullptr;
  std::function<void(const std::string&)> onProgress; ///< May be called from any thread.
  Clock::time_point start = Clock::now();
  double patience = 0; ///< Seconds from Ctrl-C until it counts as interrupted.
  /// The clock of a *counted* budget, which moves only by `charge`. What such a budget allows does
  /// not depend on the machine.
  std::shared_ptr<double> charged;
  double chargedAtStart = 0;

  bool isCounted() const { return charged != nullptr; }
  /// Adds what some work takes on a typical machine. For one thread at a time.
  void charge(double typicalSeconds) const {
    if (isCounted()) *charged += typicalSeconds;
  }
  double elapsed() const { return isCounted() ? *charged - chargedAtStart : secondsSince(start); }

  bool interrupted() const {
    return interrupt != nullptr && interrupt->load() != kNever &&
           secondsSince(*interrupt) >= patience;
  }
  double secondsLeft() const { return seconds - elapsed(); }
  bool expired() const { return interrupted() || elapsed() >= seconds; }
  bool spent(std::uint64_t evaluated) const {
    return (evaluations && evaluated >= *evaluations) || expired();
  }
  void progress(const std::string& text) const {
    if (onProgress) onProgress(text);
  }

  /// The same budget with only `share` of the time that is left, counted from now.
  Budget part(double share) const { return lasting(secondsLeft() * share); }
  /// For finishing what was found: it ends `kGraceSeconds` after this one, or after Ctrl-C.
  Budget withGrace() const {
    Budget longer = *this;
    longer.seconds = seconds + kGraceSeconds;
    longer.patience += kGraceSeconds;
    return longer;
  }
  /// The same budget with a new allowance of time, counted from now.
  Budget lasting(double newSeconds) const {
    Budget renewed = *this;
    renewed.seconds = newSeconds;
    renewed.start = Clock::now();
    renewed.chargedAtStart = isCounted() ? *charged : 0;
    return renewed;
  }
  /// The same budget with a clock of its own that only counts.
  Budget counted() const {
    Budget other = *this;
    other.charged = std::make_shared<double>(0);
    other.chargedAtStart = 0;
    return other;
  }
};

} // namespace luaadv::support
