#include "adversary/real/hunt/lead_queue.hpp"
#include "tests/support/counted_machine.hpp"
#include "tests/support/programs.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

Lead leadOf(Cause cause, std::size_t loops) {
  return {{Program(loops, nTimes({kAppend}))}, {{cause}}};
}

TEST(LeadQueues, ServeThePlainestLeadOfEachUnknownCauseToOneThreadAtATime) {
  const CountedMachine stillClock;
  LeadQueue queue({{Cause::FullHash}}, 1);
  for (const Lead& lead : {leadOf(Cause::FullHash, 1), leadOf(Cause::Shift, 3),
                           leadOf(Cause::Shift, 2), leadOf(Cause::NextScan, 4)})
    queue.offer(lead);
  EXPECT_EQ(queue.unexamined(), 2);

  EXPECT_EQ(queue.take().value().blame.signature.cause, Cause::NextScan);
  EXPECT_EQ(queue.take().value().candidate.program.size(), 2);
  EXPECT_FALSE(queue.take());
  queue.close({Cause::Shift}, std::nullopt, 0.1);
  EXPECT_EQ(queue.take().value().candidate.program.size(), 3);
}

TEST(LeadQueues, ALeadThatWasCutShortStaysUnexamined) {
  const CountedMachine stillClock;
  LeadQueue queue({}, 1);
  queue.offer(leadOf(Cause::Shift, 1));
  queue.giveBack(queue.take().value());
  EXPECT_EQ(queue.unexamined(), 1);
  EXPECT_TRUE(queue.findings().empty());
}

} // namespace
} // namespace luaadv::tests
