#include "core/models.hpp"
#include "core/table.hpp"

int main() {
  luaadv::Table table(luaadv::modelRules("5.4"));
  for (int key = 1; key <= 100; ++key) table.set(luaadv::Value::integer(-key), luaadv::kTrue);
  return table.costs().nodes == 255 ? 0 : 1;
}
