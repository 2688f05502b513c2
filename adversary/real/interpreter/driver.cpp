#include "adversary/real/interpreter/driver.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"

namespace luaadv::real {
namespace {

std::string driverText(const std::string& name) { return readFile(dataPath("drivers/" + name)); }

} // namespace

std::string driverCall(const std::string& name, const std::vector<std::string>& arguments) {
  return "(function(...)\n" + driverText(name) + "end)(" + joined(arguments, ", ") + ")";
}

std::string driverScript(const std::string& call) {
  return driverText("common.lua") + "local _ = " + call + "\n";
}

std::vector<std::string> reportsIn(std::string_view output) {
  constexpr std::string_view kMark = "\n@report";
  std::vector<std::string> reports;
  for (std::size_t at = output.find(kMark); at != output.npos; at = output.find(kMark, at + 1)) {
    const std::size_t from = at + kMark.size() + 1;
    if (const std::size_t end = output.find('\n', from); end != output.npos)
      reports.emplace_back(output.substr(from, end - from));
  }
  return reports;
}

} // namespace luaadv::real
