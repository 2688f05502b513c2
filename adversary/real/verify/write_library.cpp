// Steps that call the table library, or change a metatable.
#include "adversary/real/verify/step_writer.hpp"
#include "adversary/support/format.hpp"

namespace luaadv {

void StepWriter::operator()(const step::ListEdit& edit) {
  const Keys turns{Datum::integer(0), 1, 1, edit.times};
  const std::int64_t length = reference_.length().value_or(0);
  const std::string position = edit.position == 0 ? "" : ", " + std::to_string(edit.position);
  if (edit.position != 0) script_.work += static_cast<std::uint64_t>(length * edit.times);
  const auto value = [&] { return terms_.value(edit.value, turns); };
  switch (edit.call) {
  case step::ListCall::Append: return forTurns(turns, {"t[#t + 1] = " + value()});
  case step::ListCall::Pop: return forTurns(turns, {"t[#t] = nil"});
  case step::ListCall::Insert:
    return forTurns(turns, {"table.insert(t" + position + ", " + value() + ")"});
  case step::ListCall::Remove: break;
  }
  const std::string call = "table.remove(t" + position + ")";
  const Datum removed = reference_.get(Datum::integer(edit.position == 0 ? length : edit.position));
  forTurns(turns, {edit.times == 1 ? "assert(" + terms_.is(call, removed) + ")" : call});
}

void StepWriter::operator()(step::Whole call) {
  std::int64_t length = 0;
  while (!reference_.get(Datum::integer(length + 1)).isNil()) ++length;
  script_.work += 4 * static_cast<std::uint64_t>(length);
  switch (call) {
  case step::Whole::Sort: return line("table.sort(t)");
  case step::Whole::Clear:
    return line(offer_.hasCompiler ? R"(require("table.clear")(t))" : "table.clear(t)");
  case step::Whole::Ipairs:
    openBlock();
    line("local n = 0");
    loop("for i, v in ipairs(t)", {"assert(t[i] == v)", "n = i"});
    return line("assert(n == " + std::to_string(length) + ")");
  case step::Whole::Concat: break;
  }
  Lines numbers;
  for (std::int64_t index = 1; index <= length; ++index)
    numbers.push_back(std::to_string(reference_.get(Datum::integer(index)).index));
  line(R"(assert(table.concat(t, " ") == ")" + joined(numbers, " ") + "\")");
}

void StepWriter::operator()(const step::Unpack& unpack) {
  const int count = unpack.last - unpack.first + 1;
  script_.work += static_cast<std::uint64_t>(count);
  const std::string last = "(select(" + std::to_string(count) +
                           (offer_.unpackIsGlobal ? ", unpack(t, " : ", table.unpack(t, ") +
                           std::to_string(unpack.first) + ", " + std::to_string(unpack.last) +
                           ")))";
  line("assert(" + terms_.is(last, reference_.get(Datum::integer(unpack.last))) + ")");
}

void StepWriter::operator()(const step::Move& move) {
  script_.work += static_cast<std::uint64_t>(move.last - move.first);
  line("table.move(t, " + std::to_string(move.first) + ", " + std::to_string(move.last) + ", " +
       std::to_string(move.target) + ")");
}

void StepWriter::operator()(const step::Handle& handle) {
  if (!std::exchange(hasMetatable_, true)) line("setmetatable(t, {})");
  if (handle.on == reference_.handles(handle.event)) return;
  line("getmetatable(t)." + std::string(kEventNames[static_cast<std::size_t>(handle.event)]) +
       " = " + terms_.value(handle.on ? handlerOf(handle.event) : Datum{}));
}

void StepWriter::operator()(const step::Govern& govern) {
  const bool on = !reference_.get(Datum::of(govern.event)).isNil();
  const std::string handled = terms_.value(kHandled);
  switch (govern.event) {
  case Event::Index: return line("assert(setmetatable({}, t).x == " + (on ? handled : "nil") + ")");
  case Event::Length: return line("assert(#setmetatable({}, t) == " + (on ? handled : "0") + ")");
  case Event::Equal:
    return line(std::string("assert(setmetatable({}, t) ") + (on ? "==" : "~=") +
                " setmetatable({}, t))");
  case Event::NewIndex:
    openBlock();
    return line(
        std::string(R"(local u = setmetatable({}, t); u.x = 1; assert(rawget(u, "x") == )") +
        (on ? "nil)" : "1)"));
  case Event::Mode: break;
  }
  // A change of weakness may take effect only in the next cycle.
  Lines statements = {"local u = setmetatable({{}}, t)"};
  for (int cycle = 0; cycle < 2; ++cycle) addPace(statements, step::Pace::Collection, 1);
  openBlock();
  line(joined(statements, "; "));
  line(on ? "assert(rawget(u, 1) == nil)" : "assert(rawget(u, 1))");
}

} // namespace luaadv
