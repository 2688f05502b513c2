#include "adversary/real/hunt/loop.hpp"

#include "adversary/real/hunt/tuning.hpp"

namespace luaadv::real {

void runHunt(Breeder& breeder, Feedback& feedback, const Budget& breeding, const Budget& budget) {
  std::uint64_t bred = 0;
  runPipeline(breeding, kTasksInFlight, [&]() -> Task {
    if (budget.expired()) return {};
    if (Task task = feedback.followUp()) return task;
    if (breeding.spent(bred)) return {};
    const std::size_t count = std::min<std::uint64_t>(
        feedback.batchSize(), breeding.evaluations.value_or(UINT64_MAX) - bred);
    bred += count;
    return feedback.measure(breeder.breed(count, feedback.ancestry()));
  });
}

} // namespace luaadv::real
