// Runs a search in which each task is chosen from what the earlier ones have shown.
#pragma once

#include "adversary/support/budget.hpp"

namespace luaadv::support {

/// Takes in what a task has found.
using Lesson = std::function<void()>;
/// Runs beside other tasks. `worker` is below the number of jobs, and is its own while it runs.
using Task = std::function<Lesson(std::size_t worker)>;

/// Runs the tasks that `next` gives, on the budget's cores, until it gives an empty one. `next` and
/// the lessons run one at a time.
///
/// Under a counted budget the lessons come in the order of their tasks, and each task is chosen
/// with just the `lag - 1` before it unlearnt. So the search is the same on any number of cores,
/// however long a task takes. Otherwise each lesson comes as soon as its task ends.
void runPipeline(const Budget& budget, std::size_t lag, const std::function<Task()>& next);

} // namespace luaadv::support
