#include "tests/support/release.hpp"

#include "adversary/support/format.hpp"
#include "core/case/text.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

/// That release knew no hash of strings, so it missed the findings that come of one.
Json withoutStringFindings(const Json& report) {
  Json::Object fields = report.fields();
  for (auto& [name, value] : fields) {
    if (name != "findings") continue;
    Json::Array findings = value.items();
    std::erase_if(findings,
                  [](const Json& one) { return contains(one["file"].string(), "-string-"); });
    value = findings;
  }
  return fields;
}

} // namespace

std::filesystem::path released(const std::string& name) {
  return sourcePath("tests/data/release-0.1.0/" + name);
}

void expectCovered(const Json& old, const Json& now, Sameness same, const std::string& path) {
  if (old.isNull() && same == Sameness::Shape) return;
  ASSERT_EQ(now.type(), old.type()) << path;
  if (old.type() == Json::Type::Object) {
    for (const auto& [name, value] : old.fields())
      expectCovered(value, now[name], same, path + "." + name);
  } else if (old.type() == Json::Type::Array) {
    ASSERT_GE(now.items().size(), old.items().size()) << path;
    for (std::size_t at = 0; at < old.items().size(); ++at)
      expectCovered(old.items()[at], now.items()[at], same, path + "[]");
  } else if (same == Sameness::Values) {
    EXPECT_EQ(now.text(), old.text()) << path;
  }
}

Words recordedRuns(Runs which) {
  Words names;
  for (const auto& file : std::filesystem::directory_iterator(released("runs"))) {
    const std::string command = Json::parse(readFile(file.path()))["command"].string();
    if (contains(command, "--lua") == (which == Runs::Timed)) names.push_back(file.path().stem());
  }
  std::ranges::sort(names);
  return names;
}

void expectAsReleased(const std::string& name) {
  const Json run = Json::parse(readFile(released("runs/" + name + ".json")));
  const Sandbox sandbox;
  std::filesystem::copy(released("inputs"), sandbox / "");
  std::string command = run["command"].string() + " --json";
  // That release had only the breeder, and Z3 finds a worse family where it had one of n log n.
  if (name == "hunt-churn") command += " --engine model";
  const Ended ended = sandbox.runTool(splitText(command, ' '));
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  expectCovered(run["output"], withoutStringFindings(ended.json()),
                run["same"].string() == "values" ? Sameness::Values : Sameness::Shape, "");
  for (const auto& [file, text] : run["files"].fields())
    EXPECT_EQ(sandbox.read(file), text.string());
}

} // namespace luaadv::tests
