#include "petsc/spread_system.hpp"

#include <string_view>

#include "petsc/world.hpp"

namespace gsom::petsc {
namespace {

constexpr double residual_goal = 1e-10;
// Newton's method corrects a rough step at its next iteration, so this much is still of use.
constexpr double residual_usable = 1e-4;
constexpr int iteration_limit = 5000;

/// This rank's part of PETSc's own MUMPS factor, or of its blocks'. 0 for other preconditioners.
std::int64_t entries_in(PC preconditioner) {
  const char* name = nullptr;
  check(PCGetType(preconditioner, &name));
  const std::string_view type = name;
  std::int64_t entries = 0;
  if (type == PCCHOLESKY || type == PCLU) {
    Mat factor = nullptr;
    check(PCFactorGetMatrix(preconditioner, &factor));
    check(MatFactorGetSolverType(factor, &name));
    PetscInt count = 0;
    if (std::string_view(name) == MATSOLVERMUMPS) {
      check(MatMumpsGetInfo(factor, Mumps::info_factor_entries, &count));
    }
    entries = Mumps::decode_count(count);
  } else if (type == PCASM || type == PCBJACOBI) {
    PetscInt count = 0;
    KSP* blocks = nullptr;
    check((type == PCASM ? PCASMGetSubKSP : PCBJacobiGetSubKSP)(preconditioner, &count, nullptr,
                                                                &blocks));
    for (PetscInt index = 0; index < count; ++index) {
      PC block = nullptr;
      check(KSPGetPC(blocks[index], &block));
      entries += entries_in(block);
    }
  }
  return entries;
}

}  // namespace

SpreadSystem::~SpreadSystem() {
  KSPDestroy(&solver_);
  VecDestroy(&right_);
  VecDestroy(&solution_);
}

void SpreadSystem::set_pattern(int size, const Triangle& whole, const int* order, double memory) {
  matrix_.set_pattern(size, whole);
  check(MatCreateVecs(matrix_.upper_triangle(), &solution_, &right_));
  check(KSPCreate(PETSC_COMM_WORLD, &solver_));
  // CG's residual may rise a long way before it falls, so no rise counts as divergence.
  check(KSPSetTolerances(solver_, residual_goal, 0, PETSC_MAX_REAL, iteration_limit));
  check(KSPSetFromOptions(solver_));
  if (!settings_->own_mumps) return;

  mumps_.analyse(matrix_, order, memory);
  gathered_.resize(world_rank() == 0 ? size : 0);
  check(PCShellSetName(preconditioner(), "MUMPS Cholesky"));
  check(PCShellSetContext(preconditioner(), this));
  check(PCShellSetApply(preconditioner(), apply_mumps));
}

PC SpreadSystem::preconditioner() const {
  PC preconditioner = nullptr;
  check(KSPGetPC(solver_, &preconditioner));
  return preconditioner;
}

PetscErrorCode SpreadSystem::apply_mumps(PC shell, Vec right, Vec solution) noexcept {
  SpreadSystem* self = nullptr;
  PCShellGetContext(shell, &self);
  try {
    self->matrix_.gather(right, self->gathered_.data());
    self->mumps_.solve(self->gathered_.data());
    self->matrix_.scatter(self->gathered_.data(), solution);
    return PetscErrorCode{};
  } catch (...) {
    self->mumps_failure_ = std::current_exception();
    return PETSC_ERR_LIB;
  }
}

bool SpreadSystem::factor(const Triangle& whole) {
  matrix_.set_values(whole);
  const bool own = settings_->own_mumps;
  Mat matrix = own ? matrix_.upper_triangle() : matrix_.both_triangles();
  check(KSPSetOperators(solver_, matrix, matrix));
  if (!(own ? mumps_.factor(matrix_) : set_up_preconditioner())) return false;
  own_entries_ = own ? mumps_.own_entries() : entries_in(preconditioner());
  check(MPI_Allreduce(&own_entries_, &most_entries_, 1, MPI_INT64_T, MPI_MAX, MPI_COMM_WORLD));
  return true;
}

bool SpreadSystem::set_up_preconditioner() {
  check(PCSetFailedReason(preconditioner(), PC_NOERROR));
  check(KSPSetUp(solver_));
  check(KSPSetUpOnBlocks(solver_));
  PCFailedReason reason = PC_NOERROR;
  check(PCGetFailedReasonRank(preconditioner(), &reason));
  return true_on_all_ranks(reason == PC_NOERROR);
}

bool SpreadSystem::solve(double* whole) {
  matrix_.scatter(whole, right_);
  const PetscErrorCode code = KSPSolve(solver_, right_, solution_);
  if (mumps_failure_) std::rethrow_exception(mumps_failure_);
  check(code);
  matrix_.gather(solution_, whole);

  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(solver_, &reason));
  if (reason > 0 || reason == KSP_DIVERGED_PC_FAILED) return reason > 0;
  Mat matrix = nullptr;
  double length = 0, residual = 0;
  check(KSPGetOperators(solver_, &matrix, nullptr));
  check(VecNorm(right_, NORM_2, &length));
  check(VecScale(solution_, -1));
  check(MatMultAdd(matrix, solution_, right_, right_));
  check(VecNorm(right_, NORM_2, &residual));
  return residual <= residual_usable * length;
}

}  // namespace gsom::petsc
