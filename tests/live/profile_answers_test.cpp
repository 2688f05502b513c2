// Programs with known answers, live on the interpreters that they were reported on. Their
// recordings are held to the whole answer, in adversary/real/profile.
#include "adversary/real/profile/diagnosis.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/profile_answers.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

class LiveAnswer : public testing::TestWithParam<ProfileAnswer> {};

TEST_P(LiveAnswer, IsGiven) {
  const ProfileAnswer answer = GetParam().withoutShares();
  Words words = answer.words();
  words[0] = sourcePath(words[0]);
  EXPECT_EQ(answer.missingFrom(
                liveDiagnosis(answer.lua == "luajit" ? answer.lua : "lua" + answer.lua, words)),
            "");
}

INSTANTIATE_TEST_SUITE_P(Each, LiveAnswer, testing::ValuesIn(profileAnswers()),
                         [](const auto& test) {
                           return identifier(test.param.program + "_" + test.param.lua);
                         });

} // namespace
} // namespace luaadv::tests
