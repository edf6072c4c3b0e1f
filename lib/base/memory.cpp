#include "base/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <string>

#include "base/control_groups.hpp"
#include "base/fail.hpp"
#include "base/notice.hpp"

namespace gsom {
namespace {

double machine_memory() {
  const double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min(bytes, control_group_limits().memory_bytes);
}

}  // namespace

double usable_memory(int processes) {
  static const double machine = machine_memory();
  double bytes = machine / processes;
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0)
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  if (const char* text = std::getenv("GSOM_MEMORY_GB")) {
    char* end = nullptr;
    const double gigabytes = std::strtod(text, &end);
    if (*end != '\0' || !(gigabytes > 0)) {
      fail("GSOM_MEMORY_GB is '{}', but must be a number above 0.", text);
    }
    bytes = std::min(bytes, gigabytes * 1e9);
  }
  return bytes;
}

std::int64_t peak_memory() {
#ifdef __APPLE__
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss;  // In bytes there.
#else
  // getrusage() would count the memory of the parent that forked this process.
  std::ifstream status("/proc/self/status");
  std::int64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return 1024 * kibibytes;
#endif
}

void require_memory(double bytes, std::string_view what) {
  if (bytes <= usable_memory()) return;
  refuse({"out_of_memory",
          fmt::format("{} would need {:.3g} GB, and {:.3g} GB can be used here.", what, bytes / 1e9,
                      usable_memory() / 1e9),
          fmt::format(
              "Use a lower order or a smaller input, {}, or {} under mpirun on several machines.",
              setting("linear_solver", "cg"), setting("linear_solver", "petsc"))});
}

}  // namespace gsom
