#include "gsom/options.hpp"

#include <array>

#include "base/names.hpp"

namespace gsom {
namespace {

constexpr std::array<std::string_view, 4> method_names{"gsom", "gsom-plain", "admm", "ipiano"};
constexpr std::array<std::string_view, 6> linear_names{"auto",  "cholesky", "cg",
                                                       "gmres", "schwarz",  "petsc"};
constexpr std::array<std::string_view, 5> status_names{"converged", "iteration_limit", "stalled",
                                                       "linear_solver_failed", "cancelled"};

}  // namespace

std::string_view name_of(Method method) { return method_names.at(static_cast<int>(method)); }
std::string_view name_of(LinearMethod method) { return linear_names.at(static_cast<int>(method)); }
std::string_view name_of(Status status) { return status_names.at(static_cast<int>(status)); }

Method method_named(std::string_view name) {
  return static_cast<Method>(position_of_name(method_names, name, "solver"));
}

LinearMethod linear_method_named(std::string_view name) {
  return static_cast<LinearMethod>(position_of_name(linear_names, name, "linear solver"));
}

}  // namespace gsom
