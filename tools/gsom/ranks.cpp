#include "ranks.hpp"

#include <dlfcn.h>
#include <unistd.h>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "base/fail.hpp"
#include "base/memory.hpp"
#include "gsom/version.hpp"
#include "linear/cluster.hpp"

namespace gsom::cli {
namespace {

struct Launch {
  int rank = 0;
  int size = 1;
};

/// What Open MPI, MPICH or Slurm has put in the environment.
Launch find_launch() {
  for (const auto& [rank_name, size_name] :
       {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
        {"PMI_RANK", "PMI_SIZE"},
        {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}}) {
    const char* rank = std::getenv(rank_name);
    const char* size = std::getenv(size_name);
    if (rank != nullptr && size != nullptr) return {std::atoi(rank), std::atoi(size)};
  }
  return {};
}

/// The flags are parsed on rank 0 alone, so that it alone reports a mistake in them.
bool asks_for_petsc(int argc, char** argv) {
  for (int i = 1; i < argc; ++i) {
    const std::string_view word = argv[i], before = argv[i - 1];
    if (word == "--linear-solver=petsc" || (before == "--linear-solver" && word == "petsc")) {
      return true;
    }
  }
  return false;
}

bool leads_without_mpi(const Launch& launch) {
  const char* independent = std::getenv("GSOM_INDEPENDENT");
  if (launch.size <= 1 || (independent != nullptr && independent == std::string_view("1"))) {
    return true;
  }
  // A launcher's own children lead their process groups. Any other process was started by a
  // script, perhaps with a job of its own, and must not drop that in silence.
  if (launch.rank == 0 || getpgrp() != getpid()) {
    fmt::print(stderr,
               "gsom: warning: This is rank {} of {}, and only rank 0 runs. Add --linear-solver "
               "petsc to share the work, or set GSOM_INDEPENDENT=1 if each has its own files.\n",
               launch.rank, launch.size);
  }
  return launch.rank == 0;
}

std::filesystem::path this_program() {
#ifdef __APPLE__
  std::uint32_t size = 0;
  _NSGetExecutablePath(nullptr, &size);
  std::string path(size, '\0');
  _NSGetExecutablePath(path.data(), &size);
  return std::filesystem::canonical(path.c_str());
#else
  return std::filesystem::read_symlink("/proc/self/exe");
#endif
}

std::unique_ptr<MpiCluster> load_cluster(const Launch& launch) {
  const auto prefix = this_program().parent_path().parent_path();
  const auto file = prefix / fmt::format("lib/gsom/petsc-{}.so", version());
  void* module = dlopen(file.c_str(), RTLD_NOW | RTLD_GLOBAL);
  if (void* entry = module != nullptr ? dlsym(module, "gsom_new_cluster") : nullptr) {
    return std::unique_ptr<MpiCluster>(reinterpret_cast<decltype(&gsom_new_cluster)>(entry)());
  }
  const std::string cause = dlerror();
  // If rank 0 fails likewise, it says so, and the launcher ends this process in the meantime.
  if (launch.rank > 0) sleep(10);
  if (std::filesystem::exists(file)) fail("Cannot load PETSc: {}.", cause);
  fail(
      "This gsom was built without PETSc. Install petsc-dev and openmpi-bin, and build it with "
      "-DGSOM_WITH_PETSC=ON: see docs/mpi.md.");
}

}  // namespace

Ranks::Ranks() = default;
Ranks::~Ranks() { current_cluster() = nullptr; }

bool Ranks::lead(int argc, char** argv) {
  const Launch launch = find_launch();
  if (!asks_for_petsc(argc, argv)) return leads_without_mpi(launch);
  cluster_ = load_cluster(launch);
  current_cluster() = cluster_.get();
  return cluster_->join();
}

void report_ranks(nlohmann::ordered_json& report) {
  auto& solver = report["solver"];
  const std::vector<RankUse> usage =
      current_cluster() != nullptr
          ? current_cluster()->usage()
          : std::vector{RankUse{peak_memory(), solver["factor_entries"].get<std::int64_t>()}};
  solver["ranks"] = usage.size();
  for (const RankUse& rank : usage) {
    solver["rank_peak_memory_bytes"].push_back(rank.peak_bytes);
    solver["rank_factor_entries"].push_back(rank.factor_entries);
  }
}

}  // namespace gsom::cli
