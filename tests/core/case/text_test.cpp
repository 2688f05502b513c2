#include "core/case/evaluator.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Cases, HowAFileWasSavedChangesNothing) {
  const std::string plain =
      "local t = {}\n--[[ a\nb ]]\nfor i = 1, 50 do\n  t['k' .. i] = true -- c\nend\n";
  std::string crlf;
  for (const char c : plain) crlf += c == '\n' ? "\r\n" : std::string(1, c);
  for (const std::string& saved :
       {crlf, "\xEF\xBB\xBF" + crlf, "\xFF\xFE" + utf16(crlf, std::endian::little),
        "\xFE\xFF" + utf16(plain, std::endian::big), "#!/usr/bin/lua\n" + plain,
        "\xEF\xBB\xBF#!/usr/bin/lua\n" + plain, "-- caf\xE9\n" + plain})
    EXPECT_TRUE(runCase(parseCase(saved), {}).table.costs() ==
                runCase(parseCase(plain), {}).table.costs())
        << saved;
}

TEST(Cases, Utf16IsReadByItsMarkAlone) {
  EXPECT_EQ(decodeText(std::string("\xFF\xFE\xE9\0\x3D\xD8\x00\xDE", 8)), "é😀");
  const auto errorIn = [](const std::string& saved) {
    return errorOf([&] { parseCase(saved, "a.lua"); });
  };
  EXPECT_PRED2(contains, errorIn(utf16("local t = {}", std::endian::little)),
               "a.lua: it has NUL bytes and no byte-order mark");
  EXPECT_PRED2(contains, errorIn("\xFF\xFE" + utf16("t", std::endian::little) + "="),
               "a.lua: it is marked as UTF-16, but byte 5");
}

} // namespace
} // namespace luaadv::tests
