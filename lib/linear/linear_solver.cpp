#include "linear/linear_solver.hpp"

#include "base/fail.hpp"
#include "linear/cholesky.hpp"
#include "linear/krylov.hpp"
#include "linear/memory.hpp"

namespace gsom {

std::unique_ptr<LinearSolver> make_linear_solver(const LowerMatrix& pattern,
                                                 const Options& options) {
  switch (options.linear_method) {
    case LinearMethod::cg:
      return make_cg(pattern);
    case LinearMethod::gmres:
      return make_gmres(pattern);
    case LinearMethod::schwarz:
      return make_schwarz(pattern, options);
    case LinearMethod::petsc:
      fail("This gsom was built without PETSc. Build it with -DGSOM_WITH_PETSC=ON.");
    case LinearMethod::automatic:
    case LinearMethod::cholesky:
      break;
  }
  auto analysis = std::make_unique<Cholmod>(pattern);
  require_memory(analysis->bytes(), "The Cholesky factor");
  return make_cholesky(std::move(analysis), pattern, options.threads);
}

}  // namespace gsom
