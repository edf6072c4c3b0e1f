// The limits and the signals of the machine that a factorisation runs on.

#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>

#include "base/control_groups.hpp"
#include "linear/ordering/partition.hpp"
#include "support/catch.hpp"

extern "C" int gk_sigtrap();
extern "C" int gk_siguntrap();

namespace gsom {
namespace {

/// A process's folder under /proc, with a tree of control groups in it.
class FakeProcess {
 public:
  ~FakeProcess() { std::filesystem::remove_all(root_); }

  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text << '\n';
  }
  std::string mount(const std::string& top, const std::string& name,
                    const std::string& type) const {
    return "36 27 0:32 " + top + " " + (root_ / name).string() + " rw shared:4 - " + type + "\n";
  }
  GroupLimits limits() const { return control_group_limits(root_); }

 private:
  std::filesystem::path root_ =
      std::filesystem::temp_directory_path() / ("gsom-groups-" + std::to_string(getpid()));
};

}  // namespace

TEST_CASE("The tightest of nested control groups holds") {
  const FakeProcess process;
  SECTION("version 2, as under Slurm") {
    process.write("mountinfo", process.mount("/", "all", "cgroup2 cgroup2 rw"));
    process.write("cgroup", "0::/slurm/job_7/step_0");
    process.write("all/slurm/memory.max", "9000");
    process.write("all/slurm/cpu.max", "150000 100000");
    process.write("all/slurm/job_7/memory.max", "4000");
    process.write("all/slurm/job_7/step_0/memory.max", "max");
    process.write("all/slurm/job_7/step_0/cpu.max", "max 100000");
    process.write("all/slurm/job_8/memory.max", "10");
  }
  SECTION("version 1, in a container that sees part of the tree") {
    process.write("mountinfo", process.mount("/pod", "memory", "cgroup cgroup rw,memory") +
                                   process.mount("/", "cpu", "cgroup cgroup rw,cpu,cpuacct"));
    process.write("cgroup", "4:memory:/pod/job\n2:cpu,cpuacct:/job/step\n0::/");
    process.write("memory/memory.limit_in_bytes", "9223372036854771712");
    process.write("memory/job/memory.limit_in_bytes", "4000");
    process.write("cpu/job/cpu.cfs_quota_us", "75000");
    process.write("cpu/job/cpu.cfs_period_us", "50000");
    process.write("cpu/job/step/cpu.cfs_quota_us", "-1");
    process.write("cpu/job/step/cpu.cfs_period_us", "100000");
  }
  CHECK(process.limits().memory_bytes == 4000);
  CHECK(process.limits().processors == 1.5);
}

TEST_CASE("METIS leaves SIGTERM as it is") {
  struct sigaction own {
  }, before{}, seen{};
  own.sa_sigaction = [](int, siginfo_t*, void*) {};
  own.sa_flags = SA_SIGINFO;
  sigaction(SIGTERM, &own, &before);
  REQUIRE(gk_sigtrap() == 1);
  sigaction(SIGTERM, nullptr, &seen);
  CHECK(seen.sa_sigaction == own.sa_sigaction);
  REQUIRE(gk_siguntrap() == 1);

  // Left to itself, METIS would put the handler back without its flags.
  LowerMatrix pattern(3, 3);
  pattern.insert(1, 0) = 1;
  pattern.insert(2, 1) = 1;
  CHECK(dissection_order(pattern).size() == 3);
  sigaction(SIGTERM, &before, &seen);
  CHECK((seen.sa_flags & SA_SIGINFO) != 0);
}

}  // namespace gsom
