#include "adversary/real/review/library.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "adversary/real/verify/script.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

using Argument = CallForm::Argument;
using ArgumentList = std::vector<Argument>;

constexpr std::size_t kMostArguments = 4;
/// A function that takes anything has hundreds.
constexpr std::size_t kMostForms = 16;
/// All the calls together take milliseconds.
constexpr double kCallingSeconds = 2;
/// What the lists are made of. The next is tried if no call with a table returns.
constexpr std::array kElements = {"function(i) return i end", R"(function(i) return "s" .. i end)",
                                  "function(i) return {i} end"};

/// The shortest first.
std::vector<ArgumentList> argumentLists() {
  std::vector<ArgumentList> lists(1);
  for (std::size_t at = 0; lists[at].size() < kMostArguments; ++at)
    for (const Argument next :
         {Argument::Table, Argument::Integer, Argument::Function, Argument::String})
      lists.emplace_back(ArgumentList(lists[at])).push_back(next);
  return lists;
}

/// With the names of drivers/calls.lua.
std::string trialCall(const std::string& name, const ArgumentList& list) {
  std::vector<std::string> terms;
  for (const Argument argument : list)
    terms.push_back(argument == Argument::Integer         ? std::to_string(terms.size() + 1)
                    : argument == Argument::Function      ? "f"
                    : argument == Argument::String        ? R"("x")"
                    : std::ranges::count(terms, "t") == 0 ? "t"
                                                          : "u");
  return libraryTerm(name) + "(" + joined(terms, ", ") + ")";
}

std::string scriptOfCalls(const std::string& name, const char* element,
                          std::span<const ArgumentList> lists) {
  std::string script =
      driverScript(driverCall("calls.lua")) + "local try, e = _, " + element + "\n";
  for (const ArgumentList& list : lists)
    script += "try(e, function(t, u, f) return " + trialCall(name, list) + " end)\n";
  return script;
}

Fault faultAmong(const std::string& name, const char* element, std::span<const ArgumentList> lists,
                 const Interpreter& lua) {
  const auto run = [&](const std::string& script) { return lua.run(script, kCallingSeconds); };
  const auto last =
      std::ranges::partition_point(lists.first(lists.size() - 1), [&](const ArgumentList& list) {
        return run(scriptOfCalls(name, element, {lists.data(), &list + 1})).end ==
               ChildResult::End::Succeeded;
      });
  const std::string call = trialCall(name, *last);
  std::string script = std::string("local e, f = ") + element +
                       ", function() return false end\n"
                       "local t, u = {e(5), e(2), e(6), x = e(7)}, {e(9), y = e(8)}\n"
                       "pcall(function() return " +
                       call + " end)\n";
  if (run(script).end == ChildResult::End::Succeeded)
    script = scriptOfCalls(name, element, {lists.begin(), last + 1});
  const ChildResult result = run(script);
  return {.what = call + " fails: " + plainCause(result.cause, lua),
          .script = script,
          .isAHang = result.end == ChildResult::End::TimedOut};
}

} // namespace

std::set<std::string> tableFunctionsOf(const Interpreter& lua) {
  const ChildResult result = lua.run(
      R"(for name, f in next, table or {} do
           if type(name) == "string" and type(f) == "function" then print("\n@report " .. name) end
         end)",
      lua.limits().seconds);
  const std::vector<std::string> names = reportsIn(result.output);
  return {names.begin(), names.end()};
}

NewFunction learnFunction(const std::string& name, const Interpreter& patched) {
  const std::vector<ArgumentList> lists = argumentLists();
  const Interpreter lua = patched.seeded(0);
  NewFunction function{name};
  std::vector<ArgumentList> found;
  for (const char* element : kElements) {
    const ChildResult result = lua.run(scriptOfCalls(name, element, lists), kCallingSeconds);
    if (result.end == ChildResult::End::Interrupted) break;
    const std::vector<std::string> outcomes = reportsIn(result.output);
    if (outcomes.size() != lists.size() || result.end != ChildResult::End::Succeeded) {
      if (result.end > ChildResult::End::Failed)
        function.fault = faultAmong(name, element, lists, lua);
      break;
    }
    found.clear();
    // Each list but the first has the one that it extends at (at - 1) / 4.
    for (std::size_t at = 0; at < lists.size(); ++at)
      if (outcomes[at].starts_with("returned") &&
          (at == 0 || outcomes[at] != outcomes[(at - 1) / 4]))
        found.push_back(lists[at]);
    if (std::ranges::any_of(
            found, [](const auto& list) { return std::ranges::count(list, Argument::Table) > 0; }))
      break;
  }
  const std::size_t count = std::min(found.size(), kMostForms);
  for (std::size_t at = 0; at < count; ++at) {
    // The shortest are all taken, and the rest evenly.
    const std::size_t half = count / 2;
    const std::size_t pick =
        at < half ? at : half + (at - half) * (found.size() - half) / (count - half);
    function.forms.push_back({name, found[pick]});
  }
  return function;
}

std::vector<CallForm> callsToVerify(const NewFunction& function) {
  using enum CallForm::Argument;
  const std::vector<ArgumentList> wrong = {{}, {Integer, Table}, {Table, Function, String}};
  std::vector<CallForm> calls =
      mapped(wrong, [&](const auto& list) { return CallForm{function.name, list}; });
  // Those that work get three quarters of the trials at least.
  while (!function.forms.empty() && calls.size() < 4 * wrong.size())
    calls.insert(calls.begin(), function.forms.begin(), function.forms.end());
  return calls;
}

} // namespace luaadv::real
