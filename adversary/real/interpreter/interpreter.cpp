#include "adversary/real/interpreter/interpreter.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "core/case/writer.hpp"
#include "core/error.hpp"

#include <unistd.h>

#include <sstream>
#include <unordered_set>

namespace luaadv {
namespace {

std::string modulePath() { return privatePath("watch.so"); }
std::string driver(const std::string& name) { return readFile(dataPath("drivers/" + name)); }

Allocation readAllocation(std::istream& words) {
  Allocation call;
  words >> call.op >> call.oldAddress >> call.oldBytes >> call.newAddress >> call.newBytes;
  return call;
}

/// For each operation, the live keys with its own key counted in.
std::vector<std::uint32_t> keysCounted(const Sequence& operations) {
  std::unordered_set<Value, ValueHash> live;
  std::vector<std::uint32_t> counts;
  for (const Operation& operation : operations) {
    const Value key = normalKey({}, operation.key);
    if (operation.access == Access::Write) live.insert(key);
    counts.push_back(static_cast<std::uint32_t>(live.size()));
    if (operation.access == Access::Write && operation.value.isNil()) live.erase(key);
  }
  return counts;
}

std::string traceInput(std::span<const Sequence> sequences, const StringPool& strings) {
  std::string lines;
  for (const Sequence& operations : sequences) {
    for (const Operation& operation : operations)
      lines += operation.access == Access::Read ? "?\n"
                                                : (operation.value.isNil() ? "-" : "+") +
                                                      luaLiteral(operation.key, strings) + "\n";
    lines += ".\n";
  }
  return lines;
}

} // namespace

Trace modelTrace(const Rules& rules, const Sequence& operations) {
  Trace trace;
  Table table(rules);
  std::int64_t number = 0;
  for (Operation operation : operations) {
    ++number;
    if (!operation.value.isNil()) operation.value = Value::integer(number);
    if (perform(table, operation)) trace.rehashes.push_back({table.costs().ops, table.sizes()});
  }
  table.forEach(
      [&](Value, Value value) { trace.order.push_back(static_cast<std::uint32_t>(value.bits)); });
  return trace;
}

std::optional<std::filesystem::path> findOnPath(const std::string& name) {
  std::error_code ignored;
  const char* searched = std::getenv("PATH");
  if (name.find('/') == name.npos && searched != nullptr)
    for (const std::filesystem::path folder : splitText(searched, ':'))
      if (std::filesystem::is_regular_file(folder / name, ignored) &&
          access((folder / name).c_str(), X_OK) == 0)
        return folder / name;
  return std::nullopt;
}

std::optional<std::filesystem::path> findProgram(const std::string& name) {
  std::error_code ignored;
  if (auto found = findOnPath(name)) return found;
  if (std::filesystem::exists(name, ignored)) return name;
  return std::nullopt;
}

Interpreter::Interpreter(const std::string& name, ChildLimits limits) : limits_(limits) {
  const auto refuse = [&](const std::string& cause) {
    return InputError("cannot use " + name + " as a Lua interpreter: " + cause);
  };
  const auto found = findProgram(name);
  if (!found)
    throw refuse(name.find('/') == name.npos ? "no such file, and nothing of that name on PATH"
                                             : "no such file");
  path_ = found->string();
  if (std::filesystem::is_directory(*found)) throw refuse("it is a folder");
  if (access(path_.c_str(), X_OK) != 0) throw refuse("it is not executable");

  const std::string greeting =
      "io.write(('%d lua'):format(6 * 7), ' ', jit and jit.version or _VERSION)";
  ChildResult reply = run(greeting, std::min(limits.seconds, 5.0));
  if (reply.end == ChildResult::End::Failed || reply.end == ChildResult::End::Crashed) {
    reservesAddressSpace_ = true;
    reply = run(greeting, std::min(limits.seconds, 5.0));
  }
  const std::size_t answer = reply.output.find("42 lua ");
  if (answer == reply.output.npos)
    throw refuse("it did not run a line of Lua" +
                 (reply.cause.empty() ? "" : " (" + reply.cause + ")"));
  version_ = reply.output.substr(answer + 7, 60);

  const ChildResult calibration =
      runChild(command(driver("calibrate.lua"), {modulePath()}), limits_);
  whyUnwatchable_ = calibration.cause;
  std::vector<Allocation> allocations;
  std::istringstream words(calibration.output);
  for (std::string word; words >> word;) {
    if (word == "alloc") allocations.push_back(readAllocation(words));
    if (word == "unwatched") std::getline(words >> std::ws, whyUnwatchable_);
  }
  if (whyUnwatchable_.empty()) layout_ = Layout::calibrate(allocations);
  if (whyUnwatchable_.empty() && !layout_)
    whyUnwatchable_ = "its allocations show no array and hash part";
}

Command Interpreter::command(std::string script, const std::vector<std::string>& arguments,
                             std::string data) const {
  Command command{{path_, "-"}, std::move(script), std::move(data), reservesAddressSpace_};
  command.arguments.insert(command.arguments.end(), arguments.begin(), arguments.end());
  return command;
}

std::string Interpreter::outputOf(const Command& command) const {
  ChildResult result = runChild(command, limits_);
  if (result.end != ChildResult::End::Succeeded) throw ChildFailure(result.cause);
  return std::move(result.output);
}

ChildResult Interpreter::run(const std::string& script, double seconds) const {
  ChildLimits limits = limits_;
  limits.seconds = seconds;
  return runChild(command(script, {}), limits);
}

std::vector<Trace> Interpreter::trace(std::span<const Sequence> sequences,
                                      const StringPool& strings) const {
  std::vector<std::string> arguments = {kDataFile};
  if (layout_) arguments.push_back(modulePath());
  std::istringstream words(
      outputOf(command(driver("trace.lua"), arguments, traceInput(sequences, strings))));
  std::vector<Trace> traces;
  std::vector<Allocation> allocations;
  for (std::string word; traces.size() < sequences.size() && words >> word;) {
    if (word == "alloc") allocations.push_back(readAllocation(words));
    if (word != "order") continue;
    Trace trace{.peakBytes = peakBytes(allocations)};
    if (layout_)
      trace.rehashes = rehashesIn(allocations, *layout_, keysCounted(sequences[traces.size()]));
    for (std::uint32_t number = 0; words.peek() == ' ' && words >> number;)
      trace.order.push_back(number);
    traces.push_back(std::move(trace));
    allocations.clear();
  }
  if (traces.size() < sequences.size()) throw ChildFailure("it ended without finishing its work");
  return traces;
}

Timing Interpreter::time(const std::string& caseText, std::int64_t n) const {
  std::istringstream words(
      outputOf(command(driver("time.lua"), {kDataFile, std::to_string(n)}, caseText)));
  Timing timing;
  for (std::string word; words >> word;)
    if (word == "time" && words >> timing.seconds >> timing.bytes) return timing;
  throw ChildFailure("it ended without finishing its work");
}

} // namespace luaadv
