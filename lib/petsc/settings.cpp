#include "petsc/settings.hpp"

#include <array>

#include "petsc/world.hpp"

namespace gsom::petsc {
namespace {

/// Sets an option unless the user has, and returns its value.
std::string by_default(const char* name, const char* value) {
  std::array<char, 256> text{};
  PetscBool given = PETSC_FALSE;
  check(PetscOptionsGetString(nullptr, nullptr, name, text.data(), text.size(), &given));
  if (given && text[0] != '\0') return text.data();
  check(PetscOptionsSetValue(nullptr, name, value));
  return value;
}

}  // namespace

Settings settle_options() {
  Settings settings;
  const std::string preconditioner = by_default("-pc_type", "shell");
  settings.own_mumps = preconditioner == "shell";
  settings.direct = settings.own_mumps || preconditioner == "cholesky" || preconditioner == "lu";
  const std::string iteration = by_default("-ksp_type", settings.direct ? "preonly" : "cg");
  if (settings.direct) {
    settings.name = settings.own_mumps
                        ? "petsc-mumps"
                        : "petsc-" + by_default("-pc_factor_mat_solver_type", "mumps");
    return settings;
  }

  settings.name = "petsc-" + iteration + "-" + preconditioner;
  if (iteration == "cg") by_default("-ksp_norm_type", "unpreconditioned");
  // PETSc's own default, restricted Schwarz, is not symmetric, and CG needs that.
  if (preconditioner == "asm") by_default("-pc_asm_type", "basic");
  // The weights change by orders of magnitude, and levels kept from the last matrix turn
  // indefinite.
  if (preconditioner == "gamg") by_default("-pc_gamg_reuse_interpolation", "false");
  if ((preconditioner == "asm" || preconditioner == "bjacobi") &&
      by_default("-sub_pc_type", "cholesky") == "cholesky") {
    by_default("-sub_pc_factor_mat_solver_type", "mumps");
  }
  return settings;
}

}  // namespace gsom::petsc
