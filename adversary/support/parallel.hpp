#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace luaadv::support {

/// Calls `task(0)` to `task(count - 1)` on up to `jobs` threads, and rethrows the first failure.
void parallelFor(std::size_t count, unsigned jobs, const std::function<void(std::size_t)>& task);

/// The results of the tasks, in their order.
template <class Task>
auto parallelMap(std::size_t count, unsigned jobs, Task task) {
  std::vector<decltype(task(count))> results(count);
  parallelFor(count, jobs, [&](std::size_t index) { results[index] = task(index); });
  return results;
}

} // namespace luaadv::support
