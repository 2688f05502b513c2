#include "adversary/real/interpreter/meter.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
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

/// The fields of /proc/PID/stat that follow the name, as proc(5) lists them.
void addProcess(const std::string& stat, pid_t group, GroupUse& use) {
  constexpr int kFieldsBeforeTimes = 8;
  constexpr int kTimeFields = 4; // User and system, of itself and of the children it has reaped.
  std::istringstream fields(stat.substr(stat.rfind(')') + 1));
  char state = 0;
  pid_t parent = 0;
  pid_t itsGroup = 0;
  if (!(fields >> state >> parent >> itsGroup) || itsGroup != group) return;
  use.runnable = use.runnable || state == 'R' || state == 'D';
  double value = 0;
  for (int field = 0; field < kFieldsBeforeTimes + kTimeFields && fields >> value; ++field)
    if (field >= kFieldsBeforeTimes)
      use.cpuSeconds += value / static_cast<double>(sysconf(_SC_CLK_TCK));
}

/// Without /proc the group seems asleep, and so is charged wall time.
GroupUse useOf(pid_t group) {
  GroupUse use;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc", error), end; !error && entry != end;
       entry.increment(error)) {
    const auto process = static_cast<pid_t>(std::strtol(entry->path().filename().c_str(), {}, 10));
    if (process <= 0 || getpgid(process) != group) continue;
    std::ifstream file(entry->path() / "stat");
    if (std::string stat; std::getline(file, stat, '\0')) addProcess(stat, group, use);
  }
  return use;
}

} // namespace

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
