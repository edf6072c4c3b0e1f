#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>

namespace gsom {
class MpiCluster;
}

namespace gsom::cli {

/// This process's part among those that mpirun or srun started. It must outlive the printing of
/// any error, since after a failure its destructor ends them all.
class Ranks {
 public:
  Ranks();
  ~Ranks();

  /// True on the one process that is to run the command. With `--linear-solver petsc` the others
  /// return when they have served it, and without it at once. Only that flag loads PETSc and MPI.
  bool lead(int argc, char** argv);

 private:
  std::unique_ptr<MpiCluster> cluster_;
};

/// Adds the number of ranks, and the memory of each, to the report's `solver`.
void report_ranks(nlohmann::ordered_json& report);

}  // namespace gsom::cli
