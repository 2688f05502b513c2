// Steps that call a function of which nothing is known. It may do anything, and raise any error.
// What it may not do is crash, or leave a table that disagrees with itself.
#include "adversary/real/verify/step_writer.hpp"
#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"

namespace luaadv::real {

StepWriter::Lines StepWriter::wholenessHelpers() {
  return {"local function whole(u, depth) -- Whether its traversal, reads, writes and # agree.",
          R"(  if type(u) ~= "table" or depth == 0 then return true end)",
          "  local seen = {}",
          "  for k, v in next, u, nil do local read = rawget(u, k)",
          "    if seen[k] or v == nil or not (rawequal(read, v) or v ~= v and read ~= read) or",
          "      not (whole(k, depth - 1) and whole(v, depth - 1)) then return false end",
          "    seen[k] = true end",
          "  if depth < 2 or getmetatable(u) ~= nil then return true end",
          "  for i = 1, 40 do if rawget(u, i) ~= nil and not seen[i] then return false end end",
          "  local n = #u; if n > 0 and u[n] == nil or u[n + 1] ~= nil then return false end",
          "  for i = 1, 20 do local k = i % 2 == 0 and {} or n + i",
          "    if pcall(rawset, u, k, i) and u[k] ~= i then return false end end",
          "  for k in next, seen, nil do if u[k] == nil then return false end end",
          "  return true",
          "end",
          "local function filled(n, f) local u = {}; for i = 1, n do u[i] = f(i) end return u end"};
}

std::string StepWriter::argumentTerm(const step::NewCall& call, std::size_t position) {
  using enum CallForm::Argument;
  const auto& arguments = call.form.arguments;
  Random random(static_cast<std::uint64_t>(call.variety), position);
  const auto oneOf = [&](const Lines& terms) {
    return call.variety == 0 ? terms[0] : random.pick(terms);
  };
  const auto count = std::ssize(reference_.entries());
  const std::string collects = call.pace == step::Pace::None ? ""
                               : call.pace == step::Pace::Collection
                                   ? "if calls < 20 then collectgarbage() end; "
                                   : R"(collectgarbage("step"); )";
  switch (arguments[position]) {
  case Table:
    if (std::ranges::find(arguments, Table) == arguments.begin() + std::ptrdiff_t(position))
      return "t";
    return oneOf({"{{}, {}, x = {}}", "{}", "t", "filled(40, function(i) return {i} end)",
                  "filled(300, function(i) return i end)"});
  case Integer:
    return oneOf({std::to_string(position), "1", "0", "-1", "300", std::to_string(count),
                  std::to_string(count + 1), std::to_string(count / 2),
                  std::to_string(count + 40)});
  case String: return oneOf({R"("x")", R"("")", R"(("x"):rep(50))"});
  case Function: break;
  }
  return "function(a) calls = calls + 1; " + collects +
         oneOf({"", "", "", "if calls == 2 then for k in next, t, nil do t[k] = nil end end; ",
                "if calls == 2 then for i = 1, 99 do t[i], t[-i] = {}, i end end; ",
                "assert(calls ~= 2); "}) +
         "return " + oneOf({"a", "false", "{a}", "calls % 2 == 0"}) + " end";
}

void StepWriter::operator()(const step::NewCall& call) {
  constexpr std::uint64_t kWorkOfTheChecks = 400;
  script_.work += kWorkOfTheChecks + 8 * reference_.entries().size();
  needs_.whole = true;
  hasYoungMetatable_ = false;
  Lines names;
  Lines terms;
  for (std::size_t at = 0; at < call.form.arguments.size(); ++at) {
    names.push_back("a" + std::to_string(at + 1));
    terms.push_back(argumentTerm(call, at));
  }
  const std::string body =
      "function() r, s = " + libraryTerm(call.form.function) + "(" + joined(names, ", ") + ") end";
  // Only from Lua 5.2 on is a failed allocation tried again, after a collection.
  const bool survives =
      call.refusal && (offer_.manual >= Manual::Lua52 || call.refusal->allocation == 1);
  const bool stops = survives && offer_.manual == Manual::Lua51; // As for StarveStart.
  if (call.pace == step::Pace::CollectorStep) settleMode();
  openBlock();
  line("local calls, r, s = 0");
  // The arguments die with this function, so that only the tables can keep them.
  line("local function call()");
  for (std::size_t at = 0; at < names.size(); ++at)
    lines_.push_back("  local " + names[at] + " = " + terms[at]);
  if (stops) line(R"(  collectgarbage("stop"))");
  line("  " + (survives ? starvedCall(*call.refusal, body) : "pcall(" + body + ")"));
  if (stops) line(R"(  collectgarbage("restart"))");
  line("end");
  line("call()");
  if (call.pace != step::Pace::None)
    (*this)(call.pace == step::Pace::Collection ? step::Collect::Full : step::Collect::FinishCycle);
  line("assert(whole(t, 2) and whole(r, 2) and whole(s, 2)) -- after " +
       printable(libraryTerm(call.form.function)));
}

std::string libraryTerm(const std::string& name) {
  const bool isPlain = !name.empty() && std::ranges::all_of(name, [](unsigned char letter) {
    return std::isalpha(letter) != 0;
  });
  // A name may be a keyword.
  constexpr std::string_view kKeywords = " and break do else elseif end false for function goto if "
                                         "in local nil not or repeat return then true until while ";
  return isPlain && kKeywords.find(" " + name + " ") == kKeywords.npos
             ? "table." + name
             : "table[" + luaString(name) + "]";
}

} // namespace luaadv::real
