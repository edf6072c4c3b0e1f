#include "linear/blas_threads.hpp"

#include <dlfcn.h>

#include <mutex>

namespace gsom {
namespace {

/// A setting of a library that may or may not be loaded.
class LibrarySetting {
 public:
  LibrarySetting(const char* getter, const char* setter)
      : get_(reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, getter))),
        set_(reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, setter))) {}

  int exchange(int value) const {
    if (get_ == nullptr || set_ == nullptr) return value;
    const int before = get_();
    if (before != value) set_(value);
    return before;
  }

 private:
  int (*get_)();
  void (*set_)(int);
};

/// CHOLMOD names its own number of threads, so only forbidding parallel regions stops it.
const LibrarySetting& openmp_levels() {
  static const LibrarySetting setting("omp_get_max_active_levels", "omp_set_max_active_levels");
  return setting;
}

/// OpenBLAS has one setting for the whole process, so its users are counted.
void count_blas_user(int change) {
  static const LibrarySetting threads("openblas_get_num_threads", "openblas_set_num_threads");
  static std::mutex lock;
  static int users = 0;
  static int host_threads = 1;
  const std::lock_guard guard(lock);
  if (users == 0) host_threads = threads.exchange(1);
  users += change;
  if (users == 0) threads.exchange(host_threads);
}

}  // namespace

SerialBlas::SerialBlas() : openmp_levels_(openmp_levels().exchange(0)) { count_blas_user(1); }

SerialBlas::~SerialBlas() {
  count_blas_user(-1);
  openmp_levels().exchange(openmp_levels_);
}

}  // namespace gsom
