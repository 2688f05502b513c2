#include "adversary/support/pipeline.hpp"

#include "adversary/support/parallel.hpp"

#include <condition_variable>
#include <map>
#include <mutex>

namespace luaadv::support {
namespace {

class Pipeline {
public:
  Pipeline(bool keepsOrder, std::size_t lag, const std::function<Task()>& next)
      : keepsOrder_(keepsOrder), lag_(lag), next_(next) {}

  void work(std::size_t worker) {
    std::unique_lock lock(mutex_);
    try {
      while (const Task task = keepsOrder_ ? nextInOrder(lock) : next_()) {
        const std::size_t number = begun_++;
        lock.unlock();
        Lesson lesson = task(worker);
        lock.lock();
        if (keepsOrder_)
          ended_.emplace(number, std::move(lesson));
        else
          lesson();
        changed_.notify_all();
      }
    } catch (...) {
      if (!lock) lock.lock();
      isOver_ = true;
      changed_.notify_all();
      throw;
    }
  }

private:
  Task nextInOrder(std::unique_lock<std::mutex>& lock) {
    while (!isOver_) {
      if (!ranDry_ && begun_ - learnt_ < lag_) {
        if (Task task = next_()) return task;
        ranDry_ = true; // Until a lesson gives it more to do.
      } else if (const auto oldest = ended_.extract(learnt_)) {
        oldest.mapped()();
        ++learnt_;
        ranDry_ = false;
      } else if (learnt_ == begun_) {
        isOver_ = true;
        changed_.notify_all();
      } else {
        changed_.wait(lock);
      }
    }
    return {};
  }

  bool keepsOrder_;
  std::size_t lag_;
  const std::function<Task()>& next_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<std::size_t, Lesson> ended_;
  std::size_t begun_ = 0;
  std::size_t learnt_ = 0;
  bool ranDry_ = false;
  bool isOver_ = false;
};

} // namespace

void runPipeline(const Budget& budget, std::size_t lag, const std::function<Task()>& next) {
  Pipeline pipeline(budget.isCounted(), lag, next);
  parallelFor(budget.jobs, budget.jobs, [&](std::size_t worker) { pipeline.work(worker); });
}

} // namespace luaadv::support
