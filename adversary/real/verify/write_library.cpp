// Steps that call the table library.
#include "adversary/real/verify/step_writer.hpp"
#include "adversary/support/format.hpp"
#include "properties/trials/library.hpp"

namespace luaadv::real {
namespace {

struct MisuseRow {
  std::string_view call; ///< The arguments of pcall.
  Manual since = Manual::Lua51;
  Features needs;
};

constexpr Features kOfAStandIn = {Feature::UserdataProxies};
constexpr std::array kMisuses = {
    MisuseRow{"table.insert, {}"},
    MisuseRow{"table.insert, {}, 1, 2, 3"},
    MisuseRow{"table.insert, true, 1"},
    MisuseRow{R"(table.insert, {}, "x", 1)"},
    MisuseRow{"table.remove, 1"},
    MisuseRow{R"(table.remove, {1}, "x")"},
    MisuseRow{"table.concat, {1, 2}, {}"},
    MisuseRow{R"(table.concat, {1}, "", "x")"},
    MisuseRow{R"(table.concat, {1}, "", 1, "x")"},
    MisuseRow{"table.concat, true"},
    MisuseRow{"table.sort, {1, 2}, setmetatable({}, {__call = rawequal})",
              Manual::Lua51,
              {Feature::Metatables}},
    MisuseRow{R"(table.sort, {1, "a", 2})"},
    MisuseRow{"table.sort, {{}, {}}"},
    MisuseRow{"table.sort, {3, 2, 1}, error"},
    MisuseRow{"table.sort, 1"},
    MisuseRow{R"(table.unpack or unpack, {}, "x")"},
    MisuseRow{"table.unpack or unpack, {}, 1, 10000000"},
    MisuseRow{"next, 1"},
    MisuseRow{"rawget, 1, 1", Manual::Lua51, {Feature::Raw}},
    MisuseRow{"rawset, {}, 1", Manual::Lua51, {Feature::Raw}},
    MisuseRow{"function() local u = {}; return setmetatable(u, {__index = u}).x end",
              Manual::Lua51,
              {Feature::Proxies}},
    MisuseRow{"function() local u = {}; setmetatable(u, {__newindex = u}).x = 1 end",
              Manual::Lua51,
              {Feature::Proxies}},
    MisuseRow{"function() return setmetatable({}, {__index = true}).x end",
              Manual::Lua51,
              {Feature::Proxies}},
    MisuseRow{"function() setmetatable({}, {__newindex = true}).x = 1 end",
              Manual::Lua51,
              {Feature::Proxies}},
    MisuseRow{"function() local u = true; return u[1] end"},
    MisuseRow{"function() local u = true; u[1] = 1 end"},
    MisuseRow{"function() local u = true; return #u end"},
    MisuseRow{"table.move, {}, 1, 2", Manual::Lua51, {Feature::Move}},
    MisuseRow{"table.move, 1, 1, 0, 3, {}", Manual::Lua51, {Feature::Move}},
    MisuseRow{"table.move, {}, 1, 0, 3, 1", Manual::Lua51, {Feature::Move}},
    MisuseRow{"table.insert, {1}, 1.5, 0", Manual::Lua53, {Feature::Floats}},
    MisuseRow{R"(table.insert, setmetatable({}, {__len = function() return "x" end}), 1)",
              Manual::Lua53,
              {Feature::LaterEvents}},
    MisuseRow{"table.insert, userdata({__newindex = {}, __len = rawlen}), 1", Manual::Lua53,
              kOfAStandIn},
    MisuseRow{"table.remove, userdata({__index = {}, __len = function() return 0 end})",
              Manual::Lua53, kOfAStandIn},
    MisuseRow{"table.sort, userdata({__index = {}, __len = function() return 0 end})",
              Manual::Lua53, kOfAStandIn},
    MisuseRow{"table.concat, userdata({__len = function() return 0 end})", Manual::Lua53,
              kOfAStandIn},
    MisuseRow{"table.move, userdata({__newindex = {}}), 1, 0, 1, {}", Manual::Lua53, kOfAStandIn},
    MisuseRow{"table.move, {}, 1, 0, 1, userdata({__index = {}})", Manual::Lua53, kOfAStandIn},
    MisuseRow{"table.create, -1", Manual::Lua51, {Feature::Create}},
    MisuseRow{"table.create, 0, -1", Manual::Lua55, {Feature::Create}},
    MisuseRow{"table.create, 2 ^ 32", Manual::Lua55, {Feature::Create}},
    MisuseRow{"table.create, 0, 2 ^ 32", Manual::Lua55, {Feature::Create}},
    MisuseRow{"table.create, 0, 2 ^ 31 - 1", Manual::Lua55, {Feature::Create}}};

constexpr std::array kSeparators = {
    "", R"("")", R"(" ")", R"(" and ")", R"("\0\0")", "0", R"((("-"):rep(300)))"};

/// Those that are left out are empty.
std::string argumentsOf(std::vector<std::string> given, step::Spelling spelling) {
  while (spelling != step::Spelling::Nils && given.back().empty()) given.pop_back();
  for (std::string& argument : given)
    if (argument.empty()) argument = "nil";
  return joined(given, ", ");
}

} // namespace

std::string comparatorTerm(step::Comparator comparator) {
  constexpr std::array kTerms = {"", "nil", "function(x, y) return x < y end",
                                 "function(x, y) return x > y end",
                                 "function(x, y) if x < y then return 0 end end"};
  return kTerms[static_cast<std::size_t>(comparator)];
}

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

void StepWriter::countWithIpairs(std::int64_t length) {
  script_.work += 4 * static_cast<std::uint64_t>(length);
  line("local n = 0");
  loop("for i, v in ipairs(t)", {"n = n + 1", "assert(i == n and t[i] == v)"});
  line("assert(n == " + std::to_string(length) + ")");
}

void StepWriter::operator()(step::Whole call) {
  if (call == step::Whole::Clear)
    return line(offer_.hasCompiler ? R"(require("table.clear")(t))" : "table.clear(t)");
  std::int64_t length = 0;
  while (!reference_.get(Datum::integer(length + 1), reference_.routeOfTheLibrary()).isNil())
    ++length;
  openBlock();
  countWithIpairs(length);
}

/// It has only the metamethods that the call needs.
std::string StepWriter::standInFor(const step::Call& call) {
  using enum step::Function;
  const bool isMove = call.function == Move;
  Lines events;
  if (!isMove || call.transfer != step::Transfer::In) events.emplace_back("__index = t");
  if (isMove ? call.transfer != step::Transfer::Out
             : call.function != Concat && call.function != Unpack)
    events.emplace_back("__newindex = t");
  if (!isMove && !(call.function == Unpack && call.last))
    events.emplace_back("__len = function() return #t end");
  return api(ApiFunction::Userdata) + "({" + joined(events, ", ") + "})";
}

StepWriter::CallText StepWriter::textOf(const step::Call& call, const std::string& list) {
  const auto position = [&](std::optional<std::int64_t> place) -> std::string {
    if (!place) return "";
    const bool asFloat = call.spelling == step::Spelling::Floats;
    return terms_.value(asFloat ? Datum::real(static_cast<double>(*place))
                                : Datum::integer(*place));
  };
  const auto text = [&](const std::string& function, const Lines& given) {
    return CallText{function, argumentsOf(given, call.spelling)};
  };
  const std::string first = position(call.first);
  const std::string last = position(call.last);
  switch (call.function) {
  case step::Function::Insert: // It counts its arguments, so none can be given as nil.
    return {"table.insert",
            list + (call.first ? ", " + first : "") + ", " + terms_.value(call.value)};
  case step::Function::Remove: return text("table.remove", {list, first});
  case step::Function::Concat:
    return text("table.concat",
                {list, kSeparators[static_cast<std::size_t>(call.separator)], first, last});
  case step::Function::Unpack: return text(unpackName(), {list, first, last});
  case step::Function::Sort: return text("table.sort", {list, comparatorTerm(call.comparator)});
  case step::Function::Move: break;
  }
  const std::string from = call.transfer == step::Transfer::In ? behind() : list;
  const std::string to = call.transfer == step::Transfer::Within ? ""
                         : call.transfer == step::Transfer::Out  ? behind()
                                                                 : list;
  return text("table.move", {from, first, last, position(call.target), to});
}

/// Against reads of the table, which the other steps hold to the reference.
void StepWriter::expectItems(const step::Call& call, const CallResult& outcome,
                             const std::string& made) {
  const std::size_t count = outcome.items.size();
  const std::string turns = forRange(0, static_cast<int>(count) - 1);
  const std::string index =
      (outcome.first == 0 ? "" : terms_.value(Datum::integer(outcome.first)) + " + ") + "i";
  const bool isRaw = !offer_.dialect.modernLibrary && reference_.handles(Event::Index);
  const std::string item = isRaw ? "rawget(t, " + index + ")" : "t[" + index + "]";
  if (call.function == step::Function::Unpack) {
    needs_.results = true;
    line("local r = results(" + made + "); assert(r.n == " + std::to_string(count) + ")");
    if (count > 0) loop(turns, {"assert(r[i + 1] == " + item + ")"});
    return;
  }
  if (count == 0) return line("assert(" + made + R"( == ""))");
  constexpr std::size_t kBytesForOneOperation = 16;
  script_.work +=
      count * count / (call.separator == step::Separator::Long ? 1 : kBytesForOneOperation);
  const std::string separator = kSeparators[static_cast<std::size_t>(call.separator)];
  line(R"(local s = "")");
  loop(turns, {"s = s .. " +
               (separator.empty() ? "" : "(i > 0 and " + separator + R"( or "") .. )") + item});
  line("assert(" + made + " == s)");
}

void StepWriter::operator()(const step::Call& call) {
  using enum step::Function;
  const CallResult outcome = outcomeOf(reference_, call).value_or(CallResult());
  script_.work += (call.function == Sort ? 16 : 4) * (outcome.items.size() + outcome.stores.size());
  if (call.function == Move && call.transfer >= step::Transfer::Out) behind();
  if (call.byUserdata || call.function == Concat || call.function == Unpack) openBlock();
  if (call.byUserdata) line("local u = " + standInFor(call));
  const std::string list = call.byUserdata ? "u" : "t";
  const auto [function, arguments] = textOf(call, list);
  if (outcome.raises) return line("assert(not pcall(" + function + ", " + arguments + "))");
  std::string made = function + "(" + arguments + ")";
  switch (call.function) {
  case Concat:
  case Unpack: return expectItems(call, outcome, made);
  case Move:
    return line("assert(" + made + " == " + (call.transfer == step::Transfer::Out ? "b" : list) +
                ")");
  case Remove:
    // Before Lua 5.3 it may give nothing for nil.
    if (!call.strict || !offer_.dialect.modernLibrary)
      return line("assert(" + terms_.is(made, outcome.items[0]) + ")");
    needs_.results = true;
    return line("do local r = results(" + made + "); assert(r.n == 1 and " +
                terms_.is("r[1]", outcome.items[0]) + ") end");
  case Insert:
  case Sort: line(call.strict ? R"(assert(select("#", )" + made + ") == 0)" : made);
  }
}

void StepWriter::operator()(step::Misuse misuse) {
  const MisuseRow& row = kMisuses[static_cast<std::size_t>(misuse.which) % kMisuses.size()];
  if (offer_.manual < row.since || !offer_.dialect.features.hasAll(row.needs)) return;
  constexpr std::uint64_t kWorkOfALoopOfHandlers = 2000;
  script_.work += kWorkOfALoopOfHandlers;
  script_.used.add(row.needs);
  if (row.needs == kOfAStandIn) api(ApiFunction::Userdata);
  line("assert(not pcall(" + std::string(row.call) + "))");
}

} // namespace luaadv::real
