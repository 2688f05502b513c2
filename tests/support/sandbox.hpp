#pragma once

#include "adversary/support/json.hpp"
#include "tests/support/environment.hpp"

#include <filesystem>
#include <sys/types.h>

namespace luaadv::tests {

using Words = std::vector<std::string>;

struct Ended {
  int status = 0; ///< As a shell gives it.
  std::string out;
  std::string err;

  Json json() const { return Json::parse(out); }
};

/// A temporary folder in which programs run.
class Sandbox {
public:
  Sandbox();
  ~Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }
  void write(const std::string& name, const std::string& text) const;
  void writeScript(const std::string& name, const std::string& shellText) const;
  std::string read(const std::string& name) const;

  /// Makes a named pipe. `read` on it then waits until a program has written to it.
  void makePipe(const std::string& name) const;

  /// The words that run lua-adversary with these arguments.
  static Words tool(Words arguments);

  /// One program at a time.
  pid_t start(const Words& words) const;
  Ended finish(pid_t child) const;
  Ended run(const Words& words) const { return finish(start(words)); }
  Ended runTool(const Words& arguments) const { return run(tool(arguments)); }
  /// A shell line, with lua-adversary on its PATH.
  Ended runShell(const std::string& line) const;
  /// The same on a terminal that is `columns` wide. All that it shows is in `out`.
  Ended runOnTerminal(const std::string& line, unsigned columns) const;

private:
  std::filesystem::path folder_;
};

} // namespace luaadv::tests
