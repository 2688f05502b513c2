#include "adversary/real/interpreter/meter.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <span>
#include <sstream>

namespace luaadv {
namespace {

/// Each look reads all of /proc, and the first only sets the mark, so a limit is overrun by a
/// tenth.
constexpr double kLooksPerLimit = 20;
/// The kernel counts CPU time in hundredths of a second.
constexpr double kShortestLookSeconds = 0.02;

struct GroupUse {
  double cpuSeconds = 0;
  bool runnable = false;
};

/// Without /proc the group seems asleep, and so is charged wall time.
GroupUse useOf(pid_t group) {
  GroupUse use;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc", error), end; !error && entry != end;
       entry.increment(error)) {
    const auto process = static_cast<pid_t>(std::strtol(entry->path().filename().c_str(), {}, 10));
    if (process <= 0 || getpgid(process) != group) continue;
    const ProcessStatus status = ProcessStatus::of(process).value_or(ProcessStatus{});
    use.runnable = use.runnable || status.state == 'R' || status.state == 'D';
    use.cpuSeconds += status.cpuSeconds;
  }
  return use;
}

} // namespace

std::optional<ProcessStatus> ProcessStatus::of(pid_t process) {
  std::string stat;
  std::getline(std::ifstream("/proc/" + std::to_string(process) + "/stat"), stat, '\0');
  std::istringstream words(stat.substr(stat.rfind(')') + 1));
  ProcessStatus status;
  std::array<double, 40> fields{}; // By their numbers in proc(5).
  words >> status.state;
  for (double& field : std::span(fields).subspan(4)) words >> field;
  if (!words) return std::nullopt;
  status.cpuSeconds = (fields[14] + fields[15] + fields[16] + fields[17]) /
                      static_cast<double>(sysconf(_SC_CLK_TCK));
  status.core = static_cast<std::size_t>(fields[39]);
  return status;
}

bool Meter::exceeded() {
  const double passed = secondsSince(lastLook_);
  if (passed < std::max(limit_ / kLooksPerLimit, kShortestLookSeconds)) return false;
  lastLook_ = Clock::now();
  const GroupUse use = useOf(group_);
  const double used = use.cpuSeconds - cpuAtLastLook_.value_or(use.cpuSeconds);
  cpuAtLastLook_ = use.cpuSeconds;
  // Several threads can use more than the time that passed.
  charged_ += use.runnable || used > 0 ? std::clamp(used, 0.0, passed) : passed;
  return charged_ > limit_;
}

} // namespace luaadv
