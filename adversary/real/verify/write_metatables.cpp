// Steps that change a metatable, or make the table one.
#include "adversary/real/verify/step_writer.hpp"
#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::real {

std::string StepWriter::behind() {
  needs_.behind = true;
  if (!std::exchange(hasBehind_, true)) line("b = {}");
  return "b";
}

std::string StepWriter::calleeTerm(const std::string& function, step::Callee callee) {
  if (callee == step::Callee::Plain) return function;
  if (callee == step::Callee::InC) {
    needs_.inC = true;
    return "inC(" + function + ")";
  }
  needs_.busy = true;
  script_.work += 4 * verifying::kWorkOfACollection;
  return "busy(" + function + ")";
}

std::string StepWriter::handlerTerm(const step::Handle& handle) {
  switch (handle.handler) {
  case step::Handler::None: return "nil";
  case step::Handler::Constant:
    if (handle.event != Event::Length) return terms_.value(handlerOf(handle.event));
    return "function() return " + terms_.value(Datum::integer(handle.length)) + " end";
  case step::Handler::Table: return behind();
  case step::Handler::Chain:
    needs_.chain = true;
    return "chain(\"" + std::string(kEventNames[static_cast<std::size_t>(handle.event)]) + "\", " +
           behind() + ")";
  case step::Handler::Function: break;
  }
  behind();
  if (handle.event == Event::Pairs) // Each of its three results counts.
    return "function(u) assert(u == t); return function(s, k) assert(k ~= nil); if k == t then k = "
           "nil end; return next(s, k) end, b, t end";
  return handle.event == Event::Index ? "function(u, k) assert(u == t); return b[k] end"
                                      : "function(u, k, v) assert(u == t); b[k] = v end";
}

void StepWriter::operator()(const step::Handle& handle) {
  if (!std::exchange(hasMetatable_, true)) {
    hasYoungMetatable_ = isOld_;
    line("setmetatable(t, " + (isOld_ ? terms_.value({Sort::Young}) : "{}") + ")");
  }
  if (handle.handler == reference_.handler(handle.event) && handle.event != Event::Length) return;
  const std::string field = std::string(kEventNames[static_cast<std::size_t>(handle.event)]) +
                            " = " + calleeTerm(handlerTerm(handle), handle.callee);
  if (!handle.inANewMetatable) return line("getmetatable(t)." + field);
  hasYoungMetatable_ = false;
  openBlock();
  line("local m = {}; for k, v in next, getmetatable(t), nil do m[k] = v end");
  line("m." + field);
  line("setmetatable(t, m)");
}

void StepWriter::operator()(step::Unhandle) {
  hasMetatable_ = hasYoungMetatable_ = false;
  line("assert(getmetatable(setmetatable(t, nil)) == nil)");
}

/// From Lua 5.3 on, a handler on either side will do.
void StepWriter::checkEquality(const std::string& governed, const std::string& free, bool on) {
  const std::string equal = on ? " == " : " ~= ";
  line("assert(" + governed + equal + governed + " and not rawequal(" + governed + ", " + governed +
       "))");
  if (offer_.manual >= Manual::Lua53)
    line("assert(" + governed + equal + free + " and " + free + equal + governed + ")");
}

void StepWriter::operator()(const step::Govern& govern) {
  const bool on = !reference_.get(Datum::of(govern.event)).isNil();
  const std::string handled = terms_.value(kHandled);
  const std::string governed =
      govern.ofUserdata ? api(ApiFunction::Userdata) + "(t)" : "setmetatable({}, t)";
  // Without its handler, a userdata can only be compared.
  const auto expect = [&](const std::string& expression, const std::string& unhandled) {
    line(on || !govern.ofUserdata
             ? "assert(" + expression + " == " + (on ? handled : unhandled) + ")"
             : "assert(not pcall(function() return " + expression + " end))");
  };
  switch (govern.event) {
  case Event::Index: return expect(governed + ".x", "nil");
  case Event::Length: return expect("#" + governed, "0");
  case Event::Equal: return checkEquality(governed, govern.ofUserdata ? "userdata({})" : "{}", on);
  case Event::NewIndex:
    if (govern.ofUserdata)
      return line("assert(pcall(function() " + governed +
                  ".x = 1 end) == " + (on ? "true)" : "false)"));
    openBlock();
    return line("local u = " + governed + R"(; u.x = 1; assert(rawget(u, "x") == )" +
                (on ? "nil)" : "1)"));
  case Event::Pairs: return;
  case Event::Mode: break;
  }
  // A change of weakness may take effect only in the next cycle.
  Lines statements = {"local u = setmetatable({{}}, t)"};
  for (int cycle = 0; cycle < 2; ++cycle) addPace(statements, step::Pace::Collection, 1);
  openBlock();
  line(joined(statements, "; "));
  line(on ? "assert(rawget(u, 1) == nil)" : "assert(rawget(u, 1))");
}

} // namespace luaadv::real
