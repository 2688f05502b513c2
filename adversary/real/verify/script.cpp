#include "adversary/real/verify/step_writer.hpp"
#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::real {
namespace {

/// Leaves room for the indents of a round and a block.
constexpr std::size_t kScriptColumns = 96;

struct ApiName {
  const char* local;
  const char* symbol;
};
constexpr std::array<ApiName, 15> kApiNames = {{{"rawgeti", "watchRawGet"},
                                                {"rawseti", "watchRawSet"},
                                                {"geti", "watchGetIndex"},
                                                {"seti", "watchSetIndex"},
                                                {"getfield", "watchGetField"},
                                                {"setfield", "watchSetField"},
                                                {"gettable", "watchGetKey"},
                                                {"settable", "watchSetKey"},
                                                {"rawgetp", "watchGetPointer"},
                                                {"rawsetp", "watchSetPointer"},
                                                {"lua_next", "watchNextKey"},
                                                {"lua_len", "watchLength"},
                                                {"lua_rawlen", "watchRawLength"},
                                                {"createtable", "watchCreate"},
                                                {"userdata", "watchUserdata"}}};

} // namespace

std::string forRange(int first, int last, int stride) {
  return "for i = " + std::to_string(first) + ", " + std::to_string(last) +
         (stride == 1 ? "" : ", " + std::to_string(stride));
}

void StepWriter::line(const std::string& statement) {
  bytes_ += statement.size();
  std::string_view rest = statement;
  std::string indent;
  for (std::size_t cut = 0;
       rest.size() > kScriptColumns && (cut = rest.rfind(", ", kScriptColumns - 4)) != rest.npos;
       indent = "  ") {
    lines_.push_back(indent + std::string(rest.substr(0, cut + 1)));
    rest.remove_prefix(cut + 2);
  }
  lines_.push_back(indent + std::string(rest));
}

void StepWriter::loop(const std::string& header, const Lines& statements, const std::string& end) {
  const std::string whole = header + " do " + joined(statements, "; ") + " " + end;
  if (whole.size() <= kScriptColumns) return line(whole);
  line(header + " do");
  for (const std::string& statement : statements) line("  " + statement);
  line(end);
}

void StepWriter::forTurns(const Keys& keys, const Lines& statements) {
  script_.work += static_cast<std::uint64_t>(keys.count());
  if (keys.count() == 1) return line(joined(statements, "; "));
  loop(forRange(keys.first, keys.last, keys.direction()), statements);
}

std::string StepWriter::api(ApiFunction function) {
  needs_.api.insert(function);
  return kApiNames.at(static_cast<std::size_t>(function)).local;
}

StepWriter::ApiFunction StepWriter::apiNamed(std::string_view name) {
  return static_cast<ApiFunction>(std::ranges::find(kApiNames, name, &ApiName::local) -
                                  kApiNames.begin());
}

void StepWriter::openBlock() { blockStart_ = lines_.size(); }

/// Only now that another step follows, so that the last one has no `do` and `end`.
void StepWriter::closeBlock() {
  for (const std::string& statement : std::exchange(afterBlock_, {})) line(statement);
  if (!blockStart_) return;
  const auto first = lines_.begin() + static_cast<std::ptrdiff_t>(*blockStart_);
  if (first + 1 == lines_.end()) {
    *first = "do " + *first + " end";
  } else {
    for (auto at = first; at != lines_.end(); ++at) at->insert(0, "  ");
    lines_.insert(first, "do");
    lines_.emplace_back("end");
  }
  blockStart_.reset();
}

void StepWriter::addPace(Lines& statements, step::Pace pace, std::uint64_t turns,
                         const std::string& table) {
  switch (pace) {
  case step::Pace::None: return;
  case step::Pace::Length:
    if (reference_.isWeak() || reference_.handles(Event::Length))
      return statements.push_back("local _ = #" + table);
    needs_.border = true;
    statements.push_back("border(" + table + ")");
    script_.work += 4 * turns;
    return;
  case step::Pace::CollectorStep:
    statements.emplace_back(R"(collectgarbage("step"))");
    script_.work += turns * verifying::kWorkOfACollectorStep;
    return;
  case step::Pace::Collection:
    statements.emplace_back("collectgarbage()");
    script_.work += turns * verifying::kWorkOfACollection;
  }
}

bool StepWriter::write(const Step& step) {
  if (!reference_.allows(step)) return true;
  if (bytes_ > verifying::kMostBytesOfATrial) return script_.whole = false;
  closeBlock();
  if (!hasTable_ && usesTheTable(step)) (*this)(step::Start{});
  script_.used.add(featuresOf(step));
  ++script_.work;
  std::visit(*this, step);
  reference_.apply(step);
  return true;
}

StepWriter::Lines StepWriter::helpers() const {
  Lines lines = terms_.constants();
  // Few rounds are no shield: loops share their counters, so any may be compiled.
  const bool miscompiled = offer_.hasOldCompiler && script_.used.has(Feature::Constructors);
  const bool tracesWouldCount = offer_.hasCompiler && script_.used.has(Feature::Release);
  if (miscompiled || tracesWouldCount) lines.emplace_back("jit.off(true, true)");
  if (needs_.border) {
    const bool raw = script_.used.has(Feature::Metatables);
    const bool wraps = needs_.largestBorder || terms_.namedLargestInteger();
    lines.insert(lines.end(),
                 {"local function border(t)",
                  std::string("  local n = #t; assert((n == 0 or n > 0 and ") +
                      (raw ? "rawget(t, n)" : "t[n]") + " ~= nil) and " +
                      (wraps ? "(n == math.maxinteger or " : "") +
                      (raw ? "rawget(t, n + 1)" : "t[n + 1]") + (wraps ? " == nil))" : " == nil)"),
                  "end"});
  }
  if (needs_.tableNew) lines.emplace_back(R"(local new = require("table.new"))");
  if (needs_.external)
    lines.insert(lines.end(),
                 {"local file = io.tmpfile() -- A large read hands its buffer over as the string.",
                  R"(local function external(s) file:write(s):seek("cur", -#s); )"
                  R"(return file:read(5000) or "" end)"});
  const auto loaded = [](const std::string& name, const std::string& symbol) {
    return "local " + name + " = " + moduleFunction(symbol);
  };
  for (const ApiFunction function : needs_.api) {
    const auto [local, symbol] = kApiNames.at(static_cast<std::size_t>(function));
    lines.push_back(loaded(local, symbol));
  }
  if (needs_.results)
    lines.emplace_back(R"(local function results(...) return {n = select("#", ...), ...} end)");
  if (needs_.spy) std::ranges::move(spyHelpers(), std::back_inserter(lines));
  if (needs_.whole) std::ranges::move(wholenessHelpers(), std::back_inserter(lines));
  if (needs_.chain) // Lua 5.1 gives up after 100.
    lines.emplace_back("local function chain(e, u) for _ = 1, 90 do u = setmetatable({}, {[e] = "
                       "u}) end return u end");
  if (needs_.inC)
    lines.insert(lines.end(),
                 {"local function inC(f) -- What wraps a coroutine is a C function.",
                  "  return coroutine.wrap(function(u, k, v)",
                  "    while true do u, k, v = coroutine.yield(f(u, k, v)) end end)", "end"});
  if (needs_.busy)
    lines.insert(
        lines.end(),
        {"local function deep(d) return d > 0 and deep(d - 1) + 1 or 0 end -- It moves the stack.",
         "local function busy(f) local n, due = 0, 1; return function(...) n = n + 1",
         "  if n == due then due = 2 * n; collectgarbage(); deep(150); table.sort({2, 3, 1}) end",
         "  return f(...) end end"});
  if (needs_.age)
    lines.insert(
        lines.end(),
        {"local function age() -- Takes the collector to just before the end of its marking.",
         R"(  collectgarbage(); local w, n = setmetatable({{}}, {__mode = "v"}), 0)",
         R"(  while w[1] and n < 10000 do collectgarbage("step"); n = n + 1 end)",
         R"(  collectgarbage(); for _ = 2, n - n / 8 do collectgarbage("step") end)", "end"});
  if (needs_.one) lines.emplace_back("local one = 1 -- A compiler takes it for a variable.");
  if (needs_.starved) {
    lines.insert(
        lines.end(),
        {loaded("refuse", offer_.manual >= Manual::Lua54 ? "watchRefuse" : "watchRefuseGrowth"),
         "local function starved(a, b, f, t, k) -- Its allocations number a to b fail.",
         "  return pcall(function() refuse(a, b); f(t, k, true); refuse() end), refuse()", "end"});
    if (offer_.hasCompiler) lines.emplace_back("jit.off(starved, true)");
  }
  return lines;
}

TrialScript StepWriter::finish() && {
  using enum Feature;
  Lines above = terms_.objects();
  // The collector reaches what is above `t` after the table.
  if (needs_.coroutine) above.emplace_back("local co");
  if (needs_.age) above.emplace_back("local later = {}; for i = 1, 300 do later[i] = {} end");
  if (needs_.behind) above.emplace_back("local b");
  lines_.insert(lines_.begin(), above.begin(), above.end());
  // A compiler may drop a local after its last use.
  if (const Lines holders = terms_.holders(); script_.used.has(Weak) && !holders.empty())
    lines_.push_back("assert(" + joined(holders, " and ") + ") -- They are held until here.");
  for (const std::string& text : helpers()) script_.helpers += text + "\n";
  for (const std::string& text : lines_)
    script_.body.append(script_.variation == Variation::None ? "" : "  ").append(text) += '\n';
  script_.varies = terms_.hashesVary() ||
                   script_.used.hasAny({Fresh, Collections, CollectorSteps, Weak, Ephemerons});
  script_.traits = reference_.traits();
  return std::move(script_);
}

std::uint64_t TrialScript::roundsWithin(std::uint64_t allowedWork) const {
  return allowedWork / std::max<std::uint64_t>(work, 1);
}

std::string TrialScript::text(std::uint64_t rounds, const std::string& beforeEachRound) const {
  if (variation == Variation::None) return helpers + body;
  return helpers + "for round = 1, " + std::to_string(rounds) + " do\n" + beforeEachRound + body +
         "end\n";
}

TrialScript scriptOf(const Offer& offer, const Steps& steps, Variation variation) {
  StepWriter writer(offer, variation);
  for (const Step& step : steps)
    if (!writer.write(step)) break;
  return std::move(writer).finish();
}

} // namespace luaadv::real
