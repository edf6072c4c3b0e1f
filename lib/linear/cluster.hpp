#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "linear/linear_solver.hpp"

namespace gsom {

/// The most that one process has held so far.
struct RankUse {
  std::int64_t peak_bytes = 0;
  std::int64_t factor_entries = 0;
};

/// The processes that share the Newton systems under LinearMethod::petsc. Rank 0 runs the solver
/// loop, from one thread, and the others serve it. lib/petsc implements this in a module that the
/// command loads on demand, so that nothing else depends on MPI.
class MpiCluster {
 public:
  /// Ends MPI. If a call has thrown, this ends every process: print the message first.
  virtual ~MpiCluster() = default;

  /// Every process calls this first. It returns true at once on rank 0, and false on the others
  /// when rank 0 has no more work for them. When several ranks fail, only one throws.
  virtual bool join() = 0;

  virtual std::unique_ptr<LinearSolver> make_solver(const LowerMatrix& pattern,
                                                    const OrderingHints& hints) = 0;
  /// What LinearSolver::direct() will say.
  virtual bool direct() const = 0;
  /// By rank.
  virtual std::vector<RankUse> usage() = 0;
};

/// The cluster that make_linear_solver() uses. Null unless the program has set it.
MpiCluster*& current_cluster();

/// What LinearSolver::direct() will say of the solver that the options ask for.
bool solves_directly(const Options& options);

}  // namespace gsom

/// The module's one export. The caller owns the result.
extern "C" [[gnu::visibility("default")]] gsom::MpiCluster* gsom_new_cluster();
