#include "adversary/probe/reporter.hpp"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace luaadv::probe {
namespace {

void pushContents(lua_State* state, int file) {
  const auto size = static_cast<std::size_t>(lseek(file, 0, SEEK_END));
  void* text = size == 0 ? MAP_FAILED : mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
  if (text == MAP_FAILED) return lua_pushstring(state, "");
  lua_pushlstring(state, static_cast<const char*>(text), size);
  munmap(text, size);
}

} // namespace

int runReporter(lua_State* state, int recordingFile) {
  std::array<char*, 16> words{};
  for (std::size_t at = 0; at + 1 < words.size() && static_cast<int>(at) < lua_gettop(state); ++at)
    words[at] = const_cast<char*>(lua_tolstring(state, static_cast<int>(at) + 1, nullptr));
  const int output = memfd_create("report", MFD_CLOEXEC);
  const int errors = memfd_create("complaint", MFD_CLOEXEC);
  lseek(recordingFile, 0, SEEK_SET);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, recordingFile, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
  pid_t child = 0;
  const int failure = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  // A host may reap its children itself, and then the status is not known.
  int status = -1;
  while (failure == 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  const bool worked =
      failure == 0 && lseek(errors, 0, SEEK_END) == 0 && lseek(output, 0, SEEK_END) > 0;
  lua_pushboolean(state, worked ? 1 : 0);
  if (failure != 0)
    lua_pushstring(state, std::strerror(failure));
  else
    pushContents(state, worked ? output : errors);
  lua_pushboolean(state, status == 0 ? 1 : 0);
  close(output);
  close(errors);
  return 3;
}

} // namespace luaadv::probe
