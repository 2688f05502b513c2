// Steps that check what a metamethod is given, and what becomes of its results.
#include "adversary/real/verify/step_writer.hpp"

namespace luaadv::real {
namespace {

/// What the operation makes of the metamethod's results.
enum class Yield : std::uint8_t { Nothing, First, Truth, FirstThree, All };

/// `u` and `v` share a metatable that has only this event.
struct MetacallRow {
  std::string_view event;
  std::string_view operation; ///< A statement if it yields nothing.
  std::string_view arguments;
  Yield yield = Yield::First;
  Manual since = Manual::Lua51;
  Features needs;
};

/// Only the manuals from 5.3 on say that a unary operator passes its operand twice. Lua 5.2 does.
constexpr Features kOfAUnaryOperator = {Feature::StrictCalls};

// clang-format off
constexpr auto kMetacalls = [] {
  using enum Manual;
  using enum Yield;
  return std::to_array<MetacallRow>({
      {"__index", "u.x", R"(u, "x")"},
      {"__index", "u[1]", "u, 1"},
      {"__index", "u[v]", "u, v"},
      {"__index", "u[nil]", "u, nil"},
      {"__index", "setmetatable({}, {__index = u})[1000]", "u, 1000"},
      {"__index", "table.unpack(u, 2, 2)", "u, 2", First, Lua53, {Feature::Library}},
      {"__index", R"(getfield(u, "x"))", R"(u, "x")", First, Lua51, {Feature::Api}},
      {"__index", "gettable(u, v)", "u, v", First, Lua51, {Feature::Api}},
      {"__index", "geti(u, 2)", "u, 2", First, Lua53, {Feature::Api}},
      {"__newindex", "u.x = v", R"(u, "x", v)", Nothing},
      {"__newindex", "u[1] = 2", "u, 1, 2", Nothing},
      {"__newindex", "u[v] = nil", "u, v, nil", Nothing},
      {"__newindex", "setmetatable({}, {__newindex = u})[1000] = v", "u, 1000, v", Nothing},
      {"__newindex", "table.move({v}, 1, 1, 3, u)", "u, 3, v", Nothing, Lua53, {Feature::Move}},
      {"__newindex", R"(setfield(u, "x", v))", R"(u, "x", v)", Nothing, Lua51, {Feature::Api}},
      {"__newindex", "settable(u, v, 2)", "u, v, 2", Nothing, Lua51, {Feature::Api}},
      {"__newindex", "seti(u, 2, v)", "u, 2, v", Nothing, Lua53, {Feature::Api}},
      {"__len", "#u", "u, u", First, Lua52, kOfAUnaryOperator},
      {"__len", "pcall(table.unpack, u)", "u, u", Nothing, Lua52, kOfAUnaryOperator},
      {"__len", "lua_len(u)", "u, u", First, Lua52, {Feature::Api}},
      {"__unm", "-u", "u, u", First, Lua52, kOfAUnaryOperator},
      {"__bnot", "~u", "u, u", First, Lua53},
      {"__eq", "u == v", "u, v", Truth},
      {"__eq", "not (v ~= u)", "v, u", Truth},
      {"__lt", "u < v", "u, v", Truth},
      {"__lt", "u > v", "v, u", Truth},
      {"__lt", "u < 1", "u, 1", Truth, Lua52},
      {"__lt", "u > 1", "1, u", Truth, Lua52},
      {"__le", "u <= v", "u, v", Truth},
      {"__le", "u >= 1", "1, u", Truth, Lua52},
      {"__concat", R"(u .. "x")", R"(u, "x")"},
      {"__concat", R"(1 .. u)", "1, u"},
      {"__add", "u + v", "u, v"},
      {"__add", "1 + u", "1, u"},
      {"__sub", "u - 1", "u, 1"},
      {"__mul", "1000 * u", "1000, u"},
      {"__div", "u / 2", "u, 2"},
      {"__mod", "2 % u", "2, u"},
      {"__pow", "u ^ 2", "u, 2"},
      {"__idiv", "u // 2", "u, 2", First, Lua53},
      {"__band", "1 & u", "1, u", First, Lua53},
      {"__bor", "u | v", "u, v", First, Lua53},
      {"__bxor", "u ~ 1", "u, 1", First, Lua53},
      {"__shl", "u << 1", "u, 1", First, Lua53},
      {"__shr", "1 >> u", "1, u", First, Lua53},
      {"__call", "u()", "u", All},
      {"__call", "u(v, nil)", "u, v, nil", All},
      {"__pairs", "pairs(u)", "u", FirstThree, Lua52, {Feature::LaterEvents}},
  });
}();
// clang-format on

} // namespace

StepWriter::Lines StepWriter::spyHelpers() {
  return {"local given; local function spy(f) return function(...) given = results(...); "
          "return f() end end",
          "local function are(list, ...) local wanted = results(...)",
          "  for i = 1, list.n do if not rawequal(list[i], wanted[i]) then return false end end",
          "  return list.n == wanted.n end"};
}

void StepWriter::operator()(step::Metacall call) {
  const MetacallRow& row = kMetacalls[static_cast<std::size_t>(call.which) % kMetacalls.size()];
  if (offer_.manual < row.since || !offer_.dialect.features.hasAll(row.needs)) return;
  const std::string operation(row.operation);
  script_.used.add(row.needs);
  needs_.results = needs_.spy = true;
  if (row.needs.has(Feature::Api)) api(apiNamed(operation.substr(0, operation.find('('))));
  // Each has a comma before it.
  const auto firstResults = [&](int count) {
    std::string list;
    for (int at = 0; at < count; ++at)
      list += at < call.results ? ", 1" + std::to_string(at) : ", nil";
    return list;
  };
  const std::string all = firstResults(call.results);
  openBlock();
  line("local m = {" + std::string(row.event) + " = spy(function() return" +
       all.substr(all.empty() ? 0 : 1) + " end)}");
  line("local u, v = setmetatable({}, m), setmetatable({}, m)");
  line("given = nil; " +
       (row.yield == Yield::Nothing ? operation : "local r = results(" + operation + ")"));
  line("assert(given and are(given, " + std::string(row.arguments) + "))");
  // Lua 5.5 lets `pairs` give a fourth.
  if (row.yield == Yield::FirstThree) line("assert(r.n == 3 or r.n == 4); r.n = 3");
  if (row.yield == Yield::Nothing) return;
  line("assert(are(r" +
       (row.yield == Yield::Truth ? (call.results > 0 ? ", true" : ", false")
        : row.yield == Yield::All ? all
                                  : firstResults(row.yield == Yield::First ? 1 : 3)) +
       "))");
}

} // namespace luaadv::real
