#include "tests/support/counted_machine.hpp"

#include "adversary/real/interpreter/launch.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "tests/support/builds.hpp"

namespace luaadv::tests {
namespace {

/// Hides what the real child used.
class UntimedProcess : public Process {
public:
  explicit UntimedProcess(std::unique_ptr<Process> child) : child_(std::move(child)) {}

  bool hasExited() const override { return child_->hasExited(); }
  void waitBriefly() override { child_->waitBriefly(); }
  GroupUse use() const override { return {0, true}; }
  void interrupt() override { child_->interrupt(); }
  Exit reap() override { return {child_->reap().status, {0.001, 0, {0, 1}}}; }

private:
  std::unique_ptr<Process> child_;
};

} // namespace

std::unique_ptr<Process> CountedMachine::start(const ProcessSpec& spec) {
  ProcessSpec fixed = spec;
  std::ranges::move(settingsOfSeed(0), std::back_inserter(fixed.environment));
  fixed.fixesAddresses = true;
  fixed.gaugesPace = false;
  return std::make_unique<UntimedProcess>(Executor::start(fixed));
}

std::string writeCountedLua(const Sandbox& sandbox, const std::string& name,
                            const std::string& prelude) {
  const std::string file = name + "-prelude.lua";
  sandbox.write(file, std::string(kDefineRaise) + R"lua(
    local microseconds = 0
    debug.sethook(function() microseconds = microseconds + 1 end, "", 50)
    function os.clock() return microseconds * 1e-6 end
  )lua" + prelude);
  sandbox.writeScript(name, "exec lua5.4 -e " +
                                shellWord("dofile(" + luaString((sandbox / file).string()) + ")") +
                                " \"$@\"");
  return sandbox / name;
}

std::string beforeEachAppend(const std::string& misdeed) {
  return "local real = table.insert\nfunction table.insert(t, ...)\n"
         "  if #t > 100 and select('#', ...) == 1 then " +
         misdeed + " end\n  return real(t, ...)\nend\n";
}

} // namespace luaadv::tests
