#include "petsc/naps.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace gsom::petsc {
namespace {

/// Open MPI calls this at each poll. MUMPS also polls between small pieces of work, so only a long
/// run of close polls means that it is waiting.
int nap_if_waiting() {
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  static thread_local Clock::time_point first_poll, last_poll;
  static thread_local int close_polls = 0;
  const auto now = Clock::now();
  if (now - last_poll > 3us) {
    first_poll = now;
    close_polls = 0;
  } else if (++close_polls == 100) {
    close_polls = 0;
    std::this_thread::sleep_for(std::min<Clock::duration>((now - first_poll) / 16, 1ms));
  }
  last_poll = Clock::now();
  return 0;
}

}  // namespace

void nap_instead_of_yielding() {
  const auto exchange_yielding =
      reinterpret_cast<bool (*)(bool)>(dlsym(RTLD_DEFAULT, "opal_progress_set_yield_when_idle"));
  const auto call_at_each_poll =
      reinterpret_cast<int (*)(int (*)())>(dlsym(RTLD_DEFAULT, "opal_progress_register"));
  if (exchange_yielding != nullptr && call_at_each_poll != nullptr && exchange_yielding(false)) {
    call_at_each_poll(nap_if_waiting);
  }
}

}  // namespace gsom::petsc
