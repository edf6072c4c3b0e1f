#include "petsc/mumps.hpp"

#include <iterator>
#include <new>

#include "base/fail.hpp"
#include "petsc/world.hpp"

namespace gsom::petsc {
namespace {

constexpr int job_start = -1, job_end = -2, job_analyse = 1, job_factor = 2, job_solve = 3;

constexpr int icntl_print_level = 4, icntl_ordering = 7, icntl_scaling = 8;
constexpr int icntl_spare_percent = 14, icntl_distribution = 18, icntl_out_of_core = 22;
constexpr int icntl_symbolic_method = 58;
constexpr int infog_negative_pivots = 12, infog_megabytes = 16, infog_megabytes_out_of_core = 26;

bool allocation_failed(int status) { return status == -5 || status == -7 || status == -13; }
bool pivot_failed(int status) { return status == -10 || status == -40; }
bool workspace_ran_out(int status) {
  return status == -8 || status == -9 || status == -17 || status == -20;
}

}  // namespace

Mumps::~Mumps() {
  if (started_) run(job_end);
}

int Mumps::run(int job) {
  state_.job = job;
  dmumps_c(&state_);
  return infog(1);
}

void Mumps::require_success(int status) {
  if (allocation_failed(status)) throw std::bad_alloc();
  if (status < 0) fail("MUMPS failed with INFOG(1) = {}, which its manual explains.", status);
}

void Mumps::start() {
  state_.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
  state_.par = 1;  // Rank 0 works too.
  state_.sym = 1;  // Positive definite.
  require_success(run(job_start));
  started_ = true;

  icntl(icntl_print_level) = 0;
  icntl(icntl_ordering) = 1;         // Ours.
  icntl(icntl_scaling) = 0;          // Cholesky's accuracy does not depend on it.
  icntl(icntl_distribution) = 3;     // Each rank gives its own entries.
  icntl(icntl_symbolic_method) = 2;  // By column counts, which is quicker.
  for (int number = 1; number <= std::ssize(state_.icntl); ++number) {
    PetscInt value = icntl(number);
    const std::string option = fmt::format("-mat_mumps_icntl_{}", number);
    check(PetscOptionsGetInt(nullptr, nullptr, option.c_str(), &value, nullptr));
    icntl(number) = value;
  }
  // Some of its notes ignore the print level. The first three settings are its output streams.
  if (icntl(icntl_print_level) == 0) icntl(1) = icntl(2) = icntl(3) = 0;
}

void Mumps::analyse(const SpreadMatrix& matrix, const int* order, double memory) {
  start();
  rows_.reserve(matrix.own_values().size());
  columns_.reserve(matrix.own_values().size());
  matrix.for_each_own_entry([&](PetscInt row, PetscInt column) {
    rows_.push_back(row + 1);
    columns_.push_back(column + 1);
  });
  std::vector<MUMPS_INT> position(world_rank() == 0 ? matrix.size() : 0);
  for (int k = 0; k < std::ssize(position); ++k) position[order[k]] = k + 1;

  state_.n = matrix.size();
  state_.nnz_loc = std::ssize(rows_);
  state_.irn_loc = rows_.data();
  state_.jcn_loc = columns_.data();
  state_.perm_in = position.data();
  require_success(run(job_analyse));
  state_.perm_in = nullptr;

  const bool on_disk = icntl(icntl_out_of_core) != 0;
  const double needed = 1e6 * infog(on_disk ? infog_megabytes_out_of_core : infog_megabytes);
  if (needed <= memory) return;
  fail(
      "The factor would need {:.3g} GB on one rank of {}, and each can use {:.3g} GB. Use more "
      "ranks on more machines, a lower order or a smaller input.",
      needed / 1e9, world_size(), memory / 1e9);
}

bool Mumps::factor(const SpreadMatrix& matrix) {
  state_.a_loc = const_cast<double*>(matrix.own_values().data());
  int status = run(job_factor);
  // Work is dealt out as ranks fall free, so the analysis can only estimate each one's share.
  for (int retry = 0; retry < 4 && workspace_ran_out(status); ++retry) {
    icntl(icntl_spare_percent) = 2 * icntl(icntl_spare_percent) + 20;
    status = run(job_factor);
  }
  if (pivot_failed(status)) return false;
  require_success(status);
  return infog(infog_negative_pivots) == 0;
}

void Mumps::solve(double* whole) {
  state_.rhs = whole;
  state_.nrhs = 1;
  state_.lrhs = state_.n;
  require_success(run(job_solve));
}

}  // namespace gsom::petsc
