#include "adversary/model/paper/figures.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Paper, TheFiguresMatch) {
  const std::vector<Panel> panels = figurePanels({});
  const Panel rebuilt = figurePanels(modelRules("luajit")).back();
  EXPECT_NE(rebuilt.ours, rebuilt.drawn) << "its array part has other sizes";
  EXPECT_EQ(panels.size(), 7);
  for (const Panel& panel : panels) EXPECT_EQ(panel.ours, panel.drawn) << panel.name;
}

} // namespace
} // namespace luaadv::tests
