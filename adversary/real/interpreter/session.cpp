#include "adversary/real/interpreter/session.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "core/case/writer.hpp"

namespace luaadv::real {
namespace {

constexpr std::string_view kLastWords = "@done";
/// A heap that has held a large table stays large and scattered, which blurs the times of small
/// ones. So a child is replaced when starting one costs a thousandth of its life.
constexpr double kLivesPerStart = 1000;
/// For the first answer. An interpreter that waits for the end of its input never gives one.
constexpr double kFirstAnswerSeconds = 0.5;

} // namespace

Session::Session(const Interpreter& lua, std::string service)
    : lua_(lua), service_(std::move(service)),
      converses_(lua.abilities().compiles && lua.launch().way.place != ScriptPlace::StandardInput) {
}

void Session::start() {
  const std::string script =
      driverScript(driverCall("serve.lua", {service_, luaString(kLastWords)}));
  child_.emplace(lua_.launch(), script, lua_.limits(), Child::Use::Conversation);
  started_ = Clock::now();
  const ChildResult first =
      child_->ask(" \n", std::string(kLastWords) + "\n", lua_.withStart(kFirstAnswerSeconds));
  if (first.end == ChildResult::End::Succeeded) {
    everAnswered_ = true;
  } else {
    child_.reset();
    converses_ = everAnswered_;
  }
}

ChildResult Session::run(const std::string& request, double seconds) {
  if (converses_ && (!child_ || secondsSince(started_) > kLivesPerStart * lua_.startSeconds()))
    start();
  if (!child_)
    return lua_.run(driverScript("(function(...) " + request + " end)(" + service_ + ")"),
                    lua_.withStart(seconds), Child::Use::Timed);
  ChildResult result = child_->ask(request + "\n", std::string(kLastWords) + "\n", seconds);
  if (result.end != ChildResult::End::Succeeded) child_.reset();
  return result;
}

} // namespace luaadv::real
