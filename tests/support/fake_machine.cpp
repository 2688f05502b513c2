#include "tests/support/fake_machine.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/case/lexer.hpp"
#include "core/case/text.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <csignal>

namespace luaadv::tests {
namespace {

constexpr double kStartSeconds = 0.001;
constexpr std::uint64_t kNodeBytes = 40;
constexpr std::uint64_t kSlotBytes = 16;

struct Played {
  std::string output;
  double seconds = 0;
  int status = 0;
};

class FakeProcess : public Process {
public:
  FakeProcess(Played played, int output, std::atomic<double>& clock)
      : played_(std::move(played)), output_(output), clock_(clock) {
    played_.seconds += kStartSeconds;
  }

  bool hasExited() const override { return used_ >= played_.seconds; }
  void waitBriefly() override {
    constexpr double kLongestWait = 0.05;
    const double until = std::min(used_ + kLongestWait, played_.seconds);
    clock_ += until - std::exchange(used_, until);
  }
  GroupUse use() const override { return {used_, true}; }
  void interrupt() override { played_ = {.seconds = used_, .status = SIGINT}; }
  Exit reap() override {
    if (!hasExited()) return {SIGKILL, {used_}};
    if (write(output_, played_.output.data(), played_.output.size()) < 0)
      throw std::runtime_error("a fake child cannot print");
    return {played_.status, {used_, 0, {0, 1}}};
  }

private:
  Played played_;
  int output_;
  std::atomic<double>& clock_;
  double used_ = 0;
};

bool calls(const std::string& script, const std::string& driver) {
  return contains(script, readFile(dataPath("drivers/" + driver)));
}

/// The strings among the arguments that follow the script's last driver.
std::vector<std::string> lastStringsIn(const std::string& script) {
  const std::string arguments = script.substr(script.rfind("\nend)("));
  Lexer lexer(arguments, "");
  std::vector<std::string> strings;
  for (Token token = lexer.next(); token.type != Token::Type::End; token = lexer.next())
    if (token.type == Token::Type::String) strings.push_back(token.text);
  return strings;
}

std::vector<double> sizesIn(const std::string& script) {
  std::vector<double> sizes;
  for (const std::string& text : lastStringsIn(script))
    if (std::isdigit(static_cast<unsigned char>(text[0])) != 0) sizes.push_back(std::stod(text));
  return sizes;
}

std::string reportOf(const std::string& words) { return "\n@report\t" + words + "\n"; }

std::string allocation(std::uint64_t op, std::uint64_t address, std::uint64_t before,
                       std::uint64_t after) {
  return joined({"alloc", std::to_string(op), std::to_string(before > 0 ? address : 0),
                 std::to_string(before), std::to_string(after > 0 ? address : 0),
                 std::to_string(after), "\n"},
                " ");
}

/// For the constructors of drivers/calibrate.lua.
std::string calibration() {
  return allocation(1, 1, 0, 128 * kNodeBytes) + allocation(2, 1, 0, 256 * kNodeBytes) +
         allocation(3, 1, 0, 128 * kSlotBytes) + allocation(4, 1, 0, 256 * kSlotBytes) +
         allocation(5, 1, 0, kNodeBytes) + allocation(6, 1, 0, 256 * kNodeBytes) +
         allocation(6, 2, 0, 32 * kSlotBytes);
}

/// What drivers/trace.lua prints of one sequence, which is given as a case.
std::string traceOf(const std::string& text, const Rules& rules) {
  constexpr std::uint64_t kArray = 1;
  constexpr std::uint64_t kHash = 2;
  std::string output;
  Sizes sizes;
  const auto onRehash = [&](const Table& table) {
    const std::uint64_t op = table.costs().ops;
    const Sizes old = std::exchange(sizes, table.sizes());
    if (sizes.hash > 0) output += allocation(op, kHash, 0, sizes.hash * kNodeBytes);
    if (sizes.array != old.array)
      output += allocation(op, kArray, old.array * kSlotBytes, sizes.array * kSlotBytes);
    if (old.hash > 0) output += allocation(op, kHash, old.hash * kNodeBytes, 0);
  };
  const Run run = runCase(parseCase("local t = {}\n" + text), rules, {.onRehash = onRehash});
  output += "order";
  run.table.forEach([&](Value, Value value) { output += " " + std::to_string(value.asInteger()); });
  return output + "\n";
}

const std::string& tracesOf(const std::string& script, const Rules& rules) {
  static std::map<std::string, std::string> known; // Each run identifies its builds.
  const auto [entry, isNew] = known.try_emplace(describeRules(rules) + longDigestOf(script));
  if (!isNew) return entry->second;
  std::vector<std::string> pieces = lastStringsIn(script);
  pieces.pop_back(); // It is the path of the module.
  std::string text;
  std::size_t number = 0;
  for (const std::string& line : splitText(joined(pieces, ""), '\n')) {
    const std::string value = line[0] == '+' ? std::to_string(number + 1) : "nil";
    number = line == "." ? 0 : number + 1;
    if (line == ".")
      entry->second += traceOf(std::exchange(text, {}), rules);
    else
      text += line == "?" ? "x = t[0]\n" : "t[" + line.substr(1) + "] = " + value + "\n";
  }
  return entry->second;
}

/// `dumps` is where Callgrind is to write, if it is the one that runs.
Played counted(const std::string& script, const ScriptedLua& lua, const std::string& dumps) {
  constexpr double kCountedPerSecond = 1e8;
  Played played;
  std::string text;
  for (const double n : sizesIn(script)) {
    const double instructions = 300 * n * lua.instructions;
    played.output += reportOf("done\t" + std::to_string(dumps.empty() ? 40 * n * lua.bytes : 0));
    played.seconds += dumps.empty() ? 50e-9 * n : instructions / kCountedPerSecond;
    for (const double total : {0.0, instructions})
      text +=
          "desc: Trigger: --dump-before=asin\ntotals: " + std::to_string(std::lround(total)) + "\n";
  }
  if (!dumps.empty()) writeScratchFile(replaced(dumps, "%p", "1"), text);
  return played;
}

Played played(const std::string& script, ScriptedLua lua, const std::string& dumps) {
  if (!contains(script, kScriptedMark)) lua = {lua.rules};
  if (calls(script, "abilities.lua"))
    return {reportOf("load") + reportOf("collect") + reportOf("tell") + reportOf("count") +
            reportOf("tick\t1e-6")};
  if (calls(script, "calibrate.lua")) return {calibration()};
  if (calls(script, "trace.lua")) return {tracesOf(script, lua.rules), 0.01};
  if (calls(script, "count.lua")) return counted(script, lua, dumps);
  if (!calls(script, "time.lua")) return {"42 lua Lua 5.4\n"};
  const std::vector<double> sizes = sizesIn(script);
  if (sizes.empty()) return {reportOf("time\t0\t0\t0")};
  if (lua.crashes) return {.status = SIGSEGV};
  const double n = sizes[0];
  const double seconds = 50e-9 * n * lua.time * (1 + (lua.squareFrom > 0 ? n / lua.squareFrom : 0));
  return {reportOf("time\t" + std::to_string(1e9 * seconds) + "e-9\t1\t" + std::to_string(40 * n)),
          seconds};
}

} // namespace

Clock::time_point FakeMachine::now() const {
  return Clock::time_point(std::chrono::nanoseconds(std::llround(1e9 * seconds_)));
}

std::optional<std::filesystem::path> FakeMachine::findOnPath(const std::string& name) const {
  if (name != "valgrind" || mishaps_.lacksValgrind) return std::nullopt;
  return "/fake/valgrind";
}

std::unique_ptr<Process> FakeMachine::start(const ProcessSpec& spec) {
  constexpr std::string_view kDumpsFlag = "--callgrind-out-file=";
  Played part{"valgrind-0.0\n"};
  std::string dumps;
  for (const std::string& word : spec.words) {
    if (word.starts_with(kDumpsFlag)) dumps = word.substr(kDumpsFlag.size());
    if (const auto lua = interpreters_.find(std::filesystem::path(word).filename());
        lua != interpreters_.end())
      part = played(readScratchFile("/proc/self/fd/" + std::to_string(spec.descriptors.at(3))),
                    lua->second, dumps);
  }
  if (!dumps.empty() && mishaps_.valgrindFails) part = {.status = SIGILL};
  if (const std::size_t number = children_++;
      number >= mishaps_.firstToDie && number - mishaps_.firstToDie < mishaps_.dying) {
    const std::array deaths = {Played{.status = SIGKILL}, Played{.status = SIGSEGV},
                               Played{.status = W_EXITCODE(1, 0)}, Played{.seconds = INFINITY}};
    part = deaths.at(static_cast<std::size_t>(mishaps_.death));
  }
  return std::make_unique<FakeProcess>(std::move(part), spec.descriptors.at(1), seconds_);
}

} // namespace luaadv::tests
