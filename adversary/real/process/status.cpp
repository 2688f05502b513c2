#include "adversary/real/process/status.hpp"

#include <unistd.h>

#include <array>
#include <fstream>
#include <span>
#include <sstream>

namespace luaadv::real {

std::optional<ProcessStatus> ProcessStatus::of(pid_t process) {
  std::string stat;
  std::getline(std::ifstream("/proc/" + std::to_string(process) + "/stat"), stat, '\0');
  std::istringstream words(stat.substr(stat.rfind(')') + 1));
  ProcessStatus status;
  std::array<double, 40> fields{}; // By their numbers in proc(5).
  words >> status.state;
  for (double& field : std::span(fields).subspan(4)) words >> field;
  if (!words) return std::nullopt;
  status.parent = static_cast<pid_t>(fields[4]);
  status.cpuSeconds = (fields[14] + fields[15] + fields[16] + fields[17]) /
                      static_cast<double>(sysconf(_SC_CLK_TCK));
  status.core = static_cast<std::size_t>(fields[39]);
  return status;
}

bool isUnderBisect() {
  for (pid_t process = getppid(); process > 0;
       process = ProcessStatus::of(process).value_or(ProcessStatus()).parent) {
    std::ifstream words("/proc/" + std::to_string(process) + "/cmdline");
    // Older versions of git run a script, `git-bisect`.
    for (std::string word, last; std::getline(words, word, '\0'); last = word)
      if (last.ends_with("bisect") && word == "run") return true;
  }
  return false;
}

} // namespace luaadv::real
