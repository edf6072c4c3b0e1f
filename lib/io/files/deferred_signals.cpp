#include "io/files/deferred_signals.hpp"

#include <atomic>

namespace gsom::io {
namespace {

std::array<std::atomic<bool>, NSIG> signal_is_waiting;

}  // namespace

DeferredSignals::DeferredSignals() {
  struct sigaction remember {};
  remember.sa_handler = [](int number) { signal_is_waiting[number] = true; };
  remember.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < deferred.size(); ++i) sigaction(deferred[i], &remember, &before_[i]);
}

DeferredSignals::~DeferredSignals() {
  for (std::size_t i = 0; i < deferred.size(); ++i) sigaction(deferred[i], &before_[i], nullptr);
  for (const int number : deferred) {
    if (signal_is_waiting[number].exchange(false)) std::raise(number);
  }
}

}  // namespace gsom::io
