#include "adversary/real/profile/run.hpp"

#include "adversary/real/interpreter/interpreter.hpp"
#include "adversary/real/process/environment.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "core/error.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <map>

namespace luaadv::real {
namespace {

constexpr std::string_view kStartupVariable = "LUA_INIT";
/// Any Lua runs an empty script well within this.
constexpr double kAttachSeconds = 5;

using Variables = std::map<std::string, std::optional<std::string>>;

std::string attachCall(int file, const Variables& restored, const std::optional<std::string>& own) {
  std::string table;
  for (const auto& [name, value] : restored)
    table += "[" + luaString(name) + "]=" + (value ? luaString(*value) : "false") + ",";
  // The child inherits no descriptor of ours, and no file is left behind.
  const std::string path = "/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(file);
  return "local file,loaded,module=" + luaString(path) + ",pcall(dofile," +
         luaString(luaModulePath("profile.lua").string()) +
         ") if not loaded then file=io.open(file,'w') file:write(module) file:close() "
         "error(module,0) end module.attach(file,{" +
         table + "}," + (own ? luaString(*own) : "nil") + ")";
}

/// A version's own variable, such as LUA_INIT_5_4, hides the plain one. So each gets the call.
std::vector<std::string> environmentAttaching(int file) {
  Variables startup = {{std::string(kStartupVariable), std::nullopt}};
  std::vector<std::string> entries;
  for (const std::string& entry : ownEnvironment())
    if (const std::size_t equals = entry.find('='); entry.starts_with(kStartupVariable))
      startup[entry.substr(0, equals)] = entry.substr(equals + 1);
    else
      entries.push_back(entry);
  for (const auto& [name, own] : startup)
    entries.push_back(name + "=" + attachCall(file, startup, own));
  return entries;
}

/// What a module that cannot be loaded has left in place of a recording.
std::string refusalIn(int file) {
  std::array<char, 512> text{};
  const std::string error = pread(file, text.data(), text.size() - 1, 0) > 0 ? text.data() : "";
  // Lua puts the module's line before it.
  const std::size_t cause = error.find(": ", error.find("profile.lua:"));
  return cause == error.npos ? error : error.substr(cause + 2);
}

Descriptor inputAgain() {
  struct stat input{};
  const bool isFile = fstat(STDIN_FILENO, &input) == 0 && S_ISREG(input.st_mode);
  return {open(isFile ? "/proc/self/fd/0" : "/dev/null", O_RDONLY | O_CLOEXEC), "read the input"};
}

/// It is asked to stop once the budget expires, and is killed if it outlasts the grace.
std::pair<ProgramEnd, ProcessUsage> runToItsEnd(ProcessSpec spec, Streams streams,
                                                const Budget& budget) {
  const Descriptor input = streams == Streams::Discarded ? inputAgain() : Descriptor();
  const Descriptor nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC), "open /dev/null");
  spec.group = ProcessSpec::Group::Ours;
  spec.descriptors = {STDIN_FILENO, streams == Streams::Inherited ? STDOUT_FILENO : STDERR_FILENO};
  if (streams == Streams::Discarded)
    spec.descriptors = {input.number(), nowhere.number(), nowhere.number()};
  const auto process = Executor::current().start(spec);
  // Ctrl-C in a terminal reaches the program too, and a second one would kill it outright.
  Budget asking = budget;
  asking.patience = kGraceSeconds / 3;
  const Budget killing = budget.withGrace();
  bool asked = false;
  for (; !process->hasExited() && !killing.expired(); process->waitBriefly())
    if (asking.expired() && !std::exchange(asked, true)) process->interrupt();
  const auto [status, usage] = process->reap();
  using How = ProgramEnd::How;
  if (asked || budget.interrupted()) return {{How::Stopped}, usage};
  return {WIFSIGNALED(status) ? ProgramEnd{How::Killed, WTERMSIG(status)}
                              : ProgramEnd{How::Exited, WEXITSTATUS(status)},
          usage};
}

} // namespace

SharedRecording recordingIn(int file) {
  constexpr std::size_t kBytes = sizeof(probe::Recording);
  struct stat status{};
  if (fstat(file, &status) != 0 || status.st_size != static_cast<off_t>(kBytes)) return nullptr;
  void* pages = mmap(nullptr, kBytes, PROT_READ, MAP_SHARED, file, 0);
  if (pages == MAP_FAILED) return nullptr;
  const SharedRecording recording(static_cast<const probe::Recording*>(pages),
                                  [pages](const probe::Recording*) { munmap(pages, kBytes); });
  return recording->mark == probe::Recording::kMark ? recording : nullptr;
}

std::string ProgramEnd::text() const {
  if (how == How::Stopped) return "was stopped";
  if (how == How::Exited) return "exited with status " + std::to_string(number);
  const char* name = sigdescr_np(number);
  return std::string("was killed by a signal") +
         (name != nullptr ? " (" + (name + std::string(")")) : "");
}

Profiler::Profiler(const std::string& command, bool gaugesPace)
    : words_(commandWords(command)), gaugesPace_(gaugesPace) {
  std::string refusal;
  if (const auto found = findProgram(words_[0])) {
    words_[0] = found->string();
    for (const Way way : {Way::StartupVariable, Way::Option}) {
      way_ = way;
      const ProfiledRun tried =
          attempt({"/dev/null"}, Streams::Discarded, {.seconds = kAttachSeconds});
      if (tried.recording) return;
      if (refusal.empty()) refusal = tried.refusal;
      if (tried.end->how == ProgramEnd::How::Stopped) break;
    }
  }
  const Interpreter lua(command, {}); // It names the cause if this is no Lua at all.
  if (refusal.empty())
    refusal = lua.watchable() ? "it runs neither LUA_INIT nor -e, or cannot see our process"
                              : lua.abilities().whyUnwatchable;
  throw InputError("cannot profile on " + lua.label() + ": " + refusal +
                   ". It takes Lua 5.1 to 5.5 or LuaJIT, built to load C modules; `check` times a "
                   "program on any Lua");
}

ProfiledRun Profiler::attempt(const std::vector<std::string>& programAndArguments, Streams streams,
                              const Budget& budget) const {
  const Descriptor file = Descriptor::inMemory();
  std::vector<std::string> words = words_;
  if (way_ == Way::Option) words.insert(words.end(), {"-e", attachCall(file.number(), {}, {})});
  words.insert(words.end(), programAndArguments.begin(), programAndArguments.end());
  const auto [end, usage] = runToItsEnd(
      {.words = words,
       .environment = way_ == Way::Option ? ownEnvironment() : environmentAttaching(file.number()),
       .gaugesPace = gaugesPace_},
      streams, budget);
  ProfiledRun run{recordingIn(file.number()), end, usage.conditions};
  if (!run.recording) run.refusal = refusalIn(file.number());
  if (run.recording && !run.recording->finished)
    run.lostSeconds =
        std::max(usage.cpuSeconds - 1e-9 * static_cast<double>(run.recording->cpuTime), 0.0);
  return run;
}

ProfiledRun Profiler::run(const std::vector<std::string>& programAndArguments, Streams streams,
                          const Budget& budget) const {
  ProfiledRun run = attempt(programAndArguments, streams, budget);
  if (!run.recording)
    throw InputError(words_[0] + " " + run.end->text() + " before the profile started");
  return run;
}

} // namespace luaadv::real
