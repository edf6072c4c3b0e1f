#pragma once

#include <array>
#include <csignal>

namespace gsom::io {

/// Puts off the signals that ask a process to end, until this object goes. Blocking them would not
/// do, since any other thread, such as one of OpenBLAS's, could then take them.
class DeferredSignals {
 public:
  DeferredSignals();
  ~DeferredSignals();
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;

  /// Slurm sends the user signals, and the system SIGXCPU, when time is up.
  static constexpr std::array deferred{SIGINT,  SIGTERM, SIGHUP,  SIGQUIT,
                                       SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};

 private:
  std::array<struct sigaction, deferred.size()> before_{};
};

}  // namespace gsom::io
