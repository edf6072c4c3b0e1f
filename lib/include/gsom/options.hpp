#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gsom {

enum class Method { gsom, gsom_plain, admm, ipiano };
enum class LinearMethod { automatic, cholesky, cg, gmres, schwarz, petsc };

/// How a solve ended. Only `converged` says that the certificate met the tolerance; under the
/// others the solution is the best point found.
enum class Status { converged, iteration_limit, stalled, linear_solver_failed, cancelled };

/// The names that the command, the report and Python use, such as "gsom-plain".
std::string_view name_of(Method method);
std::string_view name_of(LinearMethod method);
std::string_view name_of(Status status);
/// These throw InputError, listing the names that exist.
Method method_named(std::string_view name);
LinearMethod linear_method_named(std::string_view name);

struct Iteration {
  int number = 0;
  std::string_view stage;  ///< Such as "path", "gsom" or "cuts". Valid for the program's life.
  double objective = 0;
  double gap = 0;  ///< The certificate at this point.
  double seconds = 0;
};

struct Options {
  Method method = Method::gsom;
  LinearMethod linear_method = LinearMethod::automatic;
  double tolerance = 1e-9;            ///< On the certificate, which is relative.
  std::optional<int> max_iterations;  ///< Unset: a limit that suits the method.
  int threads = 0;                    ///< 0: one for each core. The result is the same for any.
  std::uint64_t seed = 0;             ///< For cross-validation.

  double gamma = 1000;      ///< gsom_plain: the weak Hessian's weight; 0 leaves it out.
  bool active_set = false;  ///< gsom_plain: leave settled variables out of the Newton system.
  int blocks = 4;           ///< schwarz: the number of parts.
  double overlap = 0.2;     ///< schwarz: how much each part grows, as a share of its size.

  /// Called after each iteration.
  std::function<void(const Iteration&)> on_iteration;
  /// Asked often, only ever from the calling thread. True ends the work with Status::cancelled.
  std::function<bool()> cancelled;
  /// Told from the calling thread how far a stage with no iterations, such as the cuts, has come.
  std::function<void(std::string_view doing, double share_done)> on_progress;
};

/// The evidence that comes with a solution.
struct Summary {
  Status status = Status::converged;
  int iterations = 0;
  double objective = 0;
  double gap = 0;           ///< The certificate's value.
  std::string certificate;  ///< What `gap` is: "duality_gap" or "stationarity".
  double seconds = 0;       ///< From data in memory to solution, set-up and ordering included.

  std::string linear_solver;  ///< The one that ran, or "none".
  double linear_seconds = 0;  ///< In factorisations and solves.
  int factorizations = 0;
  std::int64_t factor_entries = 0;  ///< Of the largest factor, or of the largest block's.
  int largest_block = 0;            ///< Unknowns in the largest system that was factored.
  std::vector<Iteration> history;
  /// How the solution was reached, such as "cuts" or "working_sets". Valid for the program's life.
  std::string_view route;
};

}  // namespace gsom
