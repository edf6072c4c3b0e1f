#include "base/parallel.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <mutex>
#include <thread>

#include "base/control_groups.hpp"
#include "base/joined_threads.hpp"

namespace gsom {
namespace {

int allowed_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

}  // namespace

int thread_count(int requested) {
  if (requested > 0) return requested;
  static const double quota = std::ceil(control_group_limits().processors);
  return static_cast<int>(std::min<double>(allowed_cores(), quota));
}

void parallel_for(int count, int threads, const std::function<void(int, int)>& task) {
  std::atomic<int> next = 0;
  std::exception_ptr failure;
  std::mutex failure_lock;
  const auto work = [&](int worker) {
    try {
      for (int index = next++; index < count; index = next++) task(index, worker);
    } catch (...) {
      next = count;
      const std::lock_guard guard(failure_lock);
      if (!failure) failure = std::current_exception();
    }
  };
  {
    const int workers = std::min(count, thread_count(threads));
    JoinedThreads helpers;
    for (int worker = 1; worker < workers; ++worker) {
      if (!helpers.try_start([&work, worker] { work(worker); })) break;
    }
    work(0);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace gsom
