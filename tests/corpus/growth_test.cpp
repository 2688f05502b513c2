#include "adversary/programs/counts.hpp"
#include "adversary/real/interpreter/cases.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <map>

namespace luaadv::tests {
namespace {

/// The growth that docs/findings.md gives each case on `model`.
std::map<std::string, std::string> documentedGrowth(const std::string& model) {
  std::map<std::string, std::string> growth;
  std::size_t column = 0;
  const std::string page = readFile(sourcePath("docs/findings.md"));
  for (const auto& line : splitText(page, '\n')) {
    const auto cells = splitText(line, '|');
    if (line.starts_with("| Case "))
      column =
          static_cast<std::size_t>(std::ranges::find(cells, " " + model + " ") - cells.begin());
    if (line.starts_with("| [") && column < cells.size())
      growth.emplace(line.substr(3, line.find(']') - 3),
                     cells.at(column).substr(1, cells.at(column).size() - 2));
  }
  return growth;
}

class CorpusOnEachModel : public testing::TestWithParam<std::string> {};

TEST_P(CorpusOnEachModel, IsQuadraticJustWhereTheFindingsPageSays) {
  const auto documented = documentedGrowth(GetParam());
  const Budget budget;
  for (const auto& file : std::filesystem::directory_iterator(sourcePath("adversary/corpus"))) {
    const std::string name = file.path().stem().string();
    if (!namedCase(name, readFile(file.path())).program) continue; // Only real Lua runs it.
    const std::string expected = name.starts_with("everyday") ? "n" : documented.at(name);
    if (expected == "irregular") continue;
    const Case program = corpusCase(name);
    Growth worst;
    for (const Cost cost : {Cost::Work, Cost::Probes})
      if (!worst.isPower())
        worst = std::max(worst, climbCounts(caseSampler(program, modelRules(GetParam()), budget),
                                            cost, planOfSizes(256, 9, 100'000'000), Wanted::OneCost)
                                    .growth(cost));
    EXPECT_EQ(worst.isPower(), expected == "n^2") << name << ": " << worst.text();
  }
}

INSTANTIATE_TEST_SUITE_P(Each, CorpusOnEachModel, testing::ValuesIn(modelNames()),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
