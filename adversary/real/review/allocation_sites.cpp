#include "adversary/real/review/allocation_sites.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "adversary/real/interpreter/timing.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

/// Every allocation passes through these, so they tell nothing of its purpose.
bool managesMemory(const SourceFrame& frame) {
  constexpr std::array kParts = {"alloc", "luaM_", "lj_mem_", "newobj"};
  return std::ranges::any_of(
      kParts, [&](const char* part) { return frame.function.find(part) != std::string::npos; });
}

} // namespace

CountsByLine allocationSites(const Interpreter& lua, const Symbolizer& symbols,
                             const NamedCase& subject, std::int64_t n) {
  if (!lua.watchable()) return {};
  const std::string script =
      "local program = " + programExpression(lua, subject.text) + "\n" +
      driverScript(driverCall("stacks.lua", {driverCall("subject.lua"), "program",
                                             luaString(std::to_string(n)), lua.watchModule()}));
  std::vector<std::pair<std::uint64_t, std::vector<CodeAddress>>> stacks;
  std::vector<CodeAddress> all;
  for (const std::string& report :
       reportsIn(lua.seeded(0).run(script, lua.limits().seconds).output)) {
    constexpr std::string_view kKind = "stack";
    if (!report.starts_with(kKind)) continue;
    const std::vector<std::string> fields = splitText(report.substr(kKind.size()), '\t');
    auto& [bytes, stack] = stacks.emplace_back();
    for (std::string_view field : fields)
      if (const std::uint64_t number = takeNumber(field); field.empty())
        bytes = number;
      else
        stack.push_back(
            {field == " " ? lua.launch().words[0] : std::string(field.substr(1)), number});
    all.insert(all.end(), stack.begin(), stack.end());
  }
  symbols.learn(all);
  CountsByLine sites;
  for (const auto& [bytes, stack] : stacks) {
    const std::vector<SourceFrame> frames = symbols.framesOf(stack);
    if (const auto site = std::ranges::find_if_not(frames, managesMemory); site != frames.end())
      sites[{site->file, site->line}] += bytes;
  }
  return sites;
}

} // namespace luaadv::real
