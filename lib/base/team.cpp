#include "base/team.hpp"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <utility>

#include "base/joined_threads.hpp"
#include "base/parallel.hpp"

namespace gsom {
namespace {

thread_local Team::Crew* current_crew = nullptr;

/// Waking a thread takes about as long as many of the loops, so it watches for work this long
/// first.
constexpr std::chrono::microseconds watching_time(200);

template <class Condition>
bool watch_for(Condition condition) {
  const auto end = std::chrono::steady_clock::now() + watching_time;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > end) return false;
#ifdef __x86_64__
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    asm volatile("yield");
#endif
  }
  return true;
}

}  // namespace

class Team::Crew {
 public:
  explicit Crew(int threads) : threads_(threads) {}
  ~Crew() {
    stopping_ = true;
    wake(work_);
  }

  void run(int count, const std::function<void(int)>& task) {
    hire(std::min(count, threads_) - 1);
    task_ = &task;
    unfinished_ = count;
    open_ = Range{1, count};
    wake(work_);
    for (int index = 0; index >= 0; index = claim(true)) perform(index);
    await(done_, [&] { return unfinished_ == 0; });
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  struct alignas(std::int64_t) Range {
    int first = 0, last = 0;
  };
  struct Bell {
    std::condition_variable rung;
    std::atomic<int> sleepers = 0;
  };

  void hire(int helpers) {
    while (helpers_.size() < helpers) {
      if (helpers_.try_start([this] { help(); })) continue;
      threads_ = helpers_.size() + 1;
      return;
    }
  }

  /// The caller works from the front and helpers from the back, so that from one loop to the next
  /// each meets the same part of an array, in its own cache. −1 if nothing is left.
  int claim(bool from_front) {
    for (Range open = open_; open.first < open.last;) {
      const Range rest =
          from_front ? Range{open.first + 1, open.last} : Range{open.first, open.last - 1};
      if (open_.compare_exchange_weak(open, rest)) return from_front ? open.first : rest.last;
    }
    return -1;
  }

  void perform(int index) {
    try {
      (*task_)(index);
    } catch (...) {
      const std::lock_guard guard(lock_);
      if (!failure_) failure_ = std::current_exception();
    }
    if (--unfinished_ == 0) wake(done_);
  }

  void help() {
    while (!stopping_) {
      for (int index = claim(false); index >= 0; index = claim(false)) perform(index);
      await(work_, [&] {
        const Range open = open_;
        return open.first < open.last || stopping_;
      });
    }
  }

  template <class Condition>
  void await(Bell& bell, Condition condition) {
    if (watch_for(condition)) return;
    std::unique_lock guard(lock_);
    ++bell.sleepers;
    bell.rung.wait(guard, condition);
    --bell.sleepers;
  }

  void wake(Bell& bell) {
    if (bell.sleepers == 0) return;
    const std::lock_guard guard(lock_);
    bell.rung.notify_all();
  }

  int threads_;
  const std::function<void(int)>* task_ = nullptr;
  std::atomic<Range> open_{Range{}};  ///< The indices that nobody has claimed.
  std::atomic<int> unfinished_ = 0;
  std::atomic<bool> stopping_ = false;
  std::mutex lock_;
  Bell work_, done_;
  std::exception_ptr failure_;
  JoinedThreads helpers_;  ///< Last, so that they are joined first.
};

Team::Team(int threads) : outer_(current_crew) {
  if (threads != 1 && outer_ != nullptr) return;
  const int count = thread_count(threads);
  if (count > 1) own_ = std::make_unique<Crew>(count);
  current_crew = own_.get();
}

Team::~Team() { current_crew = outer_; }

void share(int count, const std::function<void(int)>& task) {
  Team::Crew* const crew = current_crew;
  if (crew == nullptr || count < 2) {
    for (int index = 0; index < count; ++index) task(index);
    return;
  }
  const Team alone(1);
  crew->run(count, task);
}

}  // namespace gsom
