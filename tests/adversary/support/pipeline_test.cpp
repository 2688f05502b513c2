#include "adversary/support/pipeline.hpp"

#include <gtest/gtest.h>

#include <latch>

namespace luaadv::tests {
namespace {

/// For each task, how many lessons had come when it was chosen. The first ends after the second.
std::vector<int> lessonsBeforeEachTask(unsigned jobs) {
  std::vector<int> known;
  std::vector<int> learnt;
  std::latch secondEnded(jobs > 1 ? 1 : 0);
  runPipeline(Budget{.jobs = jobs}.counted(), 3, [&]() -> Task {
    if (known.size() == 7) return {};
    known.push_back(static_cast<int>(learnt.size()));
    return [&, number = static_cast<int>(known.size()) - 1](std::size_t) -> Lesson {
      if (number == 0) secondEnded.wait();
      if (number == 1 && jobs > 1) secondEnded.count_down();
      return [&, number] { learnt.push_back(number); };
    };
  });
  EXPECT_EQ(learnt, (std::vector{0, 1, 2, 3, 4, 5, 6}));
  return known;
}

TEST(Pipelines, ChooseEachTaskFromTheSameLessonsOnAnyNumberOfCores) {
  for (const unsigned jobs : {1U, 2U, 5U})
    EXPECT_EQ(lessonsBeforeEachTask(jobs), (std::vector{0, 0, 0, 1, 2, 3, 4})) << jobs;
}

TEST(Pipelines, GoOnWhenALessonGivesMoreToDoAndPassOnAFailure) {
  int waiting = 1;
  int done = 0;
  const auto next = [&]() -> Task {
    if (waiting == 0) return {};
    --waiting;
    return [&](std::size_t) -> Lesson {
      if (done == 4) throw std::logic_error("the fifth");
      return [&] { ++done, ++waiting; };
    };
  };
  EXPECT_THROW(runPipeline(Budget{.jobs = 3}.counted(), 3, next), std::logic_error);
  EXPECT_EQ(done, 4);
}

TEST(CountedBudgets, EndOnlyByWhatTheyAreCharged) {
  const Budget whole = Budget{.seconds = 1e-9}.counted();
  EXPECT_FALSE(whole.expired());
  whole.charge(5);
  EXPECT_TRUE(whole.expired());
  const Budget later = whole.lasting(2);
  later.charge(1.5);
  EXPECT_EQ(later.secondsLeft(), 0.5);
  EXPECT_EQ(whole.elapsed(), 6.5);
}

} // namespace
} // namespace luaadv::tests
