#pragma once

#include <atomic>
#include <chrono>

namespace luaadv::support {

/// The one clock that budgets and limits read.
struct Clock {
  using time_point = std::chrono::steady_clock::time_point;

  /// The executor of child processes is one, so that a fake of it can make time pass.
  class Source {
  public:
    virtual ~Source() = default;
    virtual time_point now() const { return std::chrono::steady_clock::now(); }
  };
  /// Null for the machine's own.
  static inline std::atomic<const Source*> source = nullptr;

  static time_point now() {
    const Source* chosen = source;
    return chosen != nullptr ? chosen->now() : Source().now();
  }
};

inline double secondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

} // namespace luaadv::support
