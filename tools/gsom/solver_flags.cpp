#include "solver_flags.hpp"

#include "base/check_options.hpp"
#include "gsom/error.hpp"

namespace gsom::cli {

void SolverFlags::declare(Command& command) {
  command.section("Solver");
  command.option("--solver", "NAME", method_, "gsom (default), gsom-plain, admm or ipiano");
  command.option("--linear-solver", "NAME", linear_method_,
                 "cholesky, cg, gmres, schwarz or petsc (default: chosen by size)");
  command.option("--tolerance", "T", options_.tolerance, "On the certificate (1e-9)");
  command.option("--max-iterations", "N", options_.max_iterations, "Stop after this many");
  command.option("--threads", "N", options_.threads, "Default: one for each core");
  command.option("--seed", "N", options_.seed, "For cross-validation (0)");
  command.option("--gamma", "G", options_.gamma, "gsom-plain: the weak Hessian's weight (1000)");
  command.flag("--active-set", options_.active_set, "gsom-plain: skip settled variables");
  command.option("--blocks", "N", options_.blocks, "schwarz: the number of parts (4)");
  command.option("--overlap", "SHARE", options_.overlap, "schwarz: how much each part grows (0.2)");
}

Options SolverFlags::options() const {
  try {
    Options options = options_;
    options.method = method_named(method_);
    options.linear_method = linear_method_named(linear_method_);
    check_options(options);
    return options;
  } catch (const InputError& error) {
    throw UsageError(error.what());
  }
}

Exit exit_for(const Summary& summary) {
  return summary.status == Status::converged ? Exit::done : Exit::not_converged;
}

}  // namespace gsom::cli
