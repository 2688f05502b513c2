#include "tests/support/sandbox.hpp"

#include "adversary/support/format.hpp"
#include "core/case/text.hpp"

#include <fcntl.h>
#include <fstream>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

namespace luaadv::tests {

Sandbox::Sandbox() {
  std::string name = std::filesystem::temp_directory_path() / "lua-adversary-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), name);
  folder_ = name;
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

void Sandbox::write(const std::string& name, const std::string& text) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << text;
}

void Sandbox::writeScript(const std::string& name, const std::string& shellText) const {
  write(name, "#!/bin/sh\n" + shellText + "\n");
  std::filesystem::permissions(folder_ / name, std::filesystem::perms::owner_all);
}

std::string Sandbox::read(const std::string& name) const { return readFile(folder_ / name); }

void Sandbox::makePipe(const std::string& name) const { mkfifo((folder_ / name).c_str(), 0600); }

Words Sandbox::tool(Words arguments) {
  arguments.insert(arguments.begin(), LUA_ADVERSARY_PROGRAM);
  return arguments;
}

Ended Sandbox::runShell(const std::string& line) const {
  const std::string folder = std::filesystem::path(LUA_ADVERSARY_PROGRAM).parent_path();
  return run({"sh", "-c", "unset COLUMNS NO_COLOR; PATH=" + shellWord(folder) + ":$PATH; " + line});
}

Ended Sandbox::runOnTerminal(const std::string& line, unsigned columns) const {
  Ended ended =
      runShell("SHELL=/bin/sh TERM=xterm script -qec " +
               shellWord("stty cols " + std::to_string(columns) + "; " + line) + " /dev/null");
  std::erase(ended.out, '\r');
  return ended;
}

pid_t Sandbox::start(const Words& words) const {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder_.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, ".out", O_WRONLY | O_CREAT | O_TRUNC,
                                   0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, ".err", O_WRONLY | O_CREAT | O_TRUNC,
                                   0600);
  Words copy = words;
  std::vector<char*> pointers;
  for (std::string& word : copy) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), words[0]);
  return child;
}

Ended Sandbox::finish(pid_t child) const {
  int status = 0;
  waitpid(child, &status, 0);
  return {WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status), read(".out"),
          read(".err")};
}

} // namespace luaadv::tests
