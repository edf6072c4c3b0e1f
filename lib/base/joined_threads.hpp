#pragma once

#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace gsom {

/// Threads that are joined when this is destroyed. libc++ lacks std::jthread before version 20.
class JoinedThreads {
 public:
  JoinedThreads() = default;
  JoinedThreads(const JoinedThreads&) = delete;
  JoinedThreads& operator=(const JoinedThreads&) = delete;
  ~JoinedThreads() {
    for (std::thread& thread : threads_) thread.join();
  }

  /// False if the system allows no more threads. The caller then works with those that it has.
  template <class Work>
  [[nodiscard]] bool try_start(Work work) {
    try {
      threads_.emplace_back(std::move(work));
      return true;
    } catch (const std::system_error&) {
      return false;
    }
  }

  int size() const { return static_cast<int>(threads_.size()); }

 private:
  std::vector<std::thread> threads_;
};

}  // namespace gsom
