#include "linear/linear_solver.hpp"

#include "base/fail.hpp"
#include "base/memory.hpp"
#include "linear/cholesky.hpp"
#include "linear/cluster.hpp"
#include "linear/iterative/krylov.hpp"

namespace gsom {

MpiCluster*& current_cluster() {
  static MpiCluster* cluster = nullptr;
  return cluster;
}

bool solves_directly(const Options& options) {
  if (options.linear_method != LinearMethod::petsc) {
    return options.linear_method <= LinearMethod::cholesky;
  }
  return current_cluster() != nullptr && current_cluster()->direct();
}

std::unique_ptr<LinearSolver> make_linear_solver(const LowerMatrix& pattern, const Options& options,
                                                 const OrderingHints& hints) {
  switch (options.linear_method) {
    case LinearMethod::cg:
      return make_cg(pattern);
    case LinearMethod::gmres:
      return make_gmres(pattern);
    case LinearMethod::schwarz:
      return make_schwarz(pattern, options);
    case LinearMethod::petsc:
      if (current_cluster() != nullptr) return current_cluster()->make_solver(pattern, hints);
      fail("Only the gsom command, built with -DGSOM_WITH_PETSC=ON, can use PETSc.");
    case LinearMethod::automatic:
    case LinearMethod::cholesky:
      break;
  }
  auto analysis = std::make_unique<Cholmod>(pattern, hints);
  require_memory(analysis->bytes(), "The Cholesky factor");
  return make_cholesky(std::move(analysis), pattern, options.threads);
}

}  // namespace gsom
