#include "petsc/spread_matrix.hpp"

#include <cstdint>
#include <type_traits>

#include "petsc/world.hpp"

namespace gsom::petsc {
namespace {

static_assert(std::is_same_v<PetscScalar, double>, "gsom needs a PETSc with real doubles.");

template <class T, class Runs>
void scatter_runs(const T* whole, const Runs& runs, T* mine) {
  MPI_Datatype type = std::is_same_v<T, int> ? MPI_INT : MPI_DOUBLE;
  check(MPI_Scatterv(whole, runs.count.data(), runs.first.data(), type, mine,
                     runs.count[world_rank()], type, 0, MPI_COMM_WORLD));
}

}  // namespace

SpreadMatrix::~SpreadMatrix() {
  MatDestroy(&both_);
  MatDestroy(&upper_);
}

void SpreadMatrix::set_pattern(int size, const Triangle& whole) {
  const int ranks = world_size(), rank = world_rank();
  const auto first_row = [&](std::int64_t of) { return static_cast<int>(of * size / ranks); };
  std::vector<int> first_entry(ranks + 1);
  for (int r = 0; r <= ranks && rank == 0; ++r) first_entry[r] = whole.starts[first_row(r)];
  check(MPI_Bcast(first_entry.data(), ranks + 1, MPI_INT, 0, MPI_COMM_WORLD));
  for (int r = 0; r < ranks; ++r) {
    rows_.first.push_back(first_row(r));
    rows_.count.push_back(first_row(r + 1) - first_row(r));
    entries_.first.push_back(first_entry[r]);
    entries_.count.push_back(first_entry[r + 1] - first_entry[r]);
  }

  const int rows = rows_.count[rank];
  std::vector<int> starts(rows + 1, first_entry[rank + 1]), columns(entries_.count[rank]);
  scatter_runs(whole.starts, rows_, starts.data());
  scatter_runs(whole.columns, entries_, columns.data());
  for (const int start : starts) starts_.push_back(start - first_entry[rank]);
  columns_.assign(columns.begin(), columns.end());
  values_.resize(columns.size());
  first_row_ = first_row(rank);

  std::vector<PetscInt> inside(rows), outside(rows);
  for_each_own_entry([&](PetscInt row, PetscInt column) {
    ++(column < first_row_ + rows ? inside : outside)[row - first_row_];
  });
  check(MatCreateSBAIJ(PETSC_COMM_WORLD, 1, rows, rows, size, size, 0, inside.data(), 0,
                       outside.data(), &upper_));
  check(MatSetOption(upper_, MAT_SPD, PETSC_TRUE));
  check(MatSetOption(upper_, MAT_SPD_ETERNAL, PETSC_TRUE));
}

void SpreadMatrix::set_values(const Triangle& whole) {
  scatter_runs(whole.values, entries_, values_.data());
  for (int row = 0; row + 1 < std::ssize(starts_); ++row) {
    const PetscInt global = first_row_ + row, at = starts_[row];
    check(MatSetValues(upper_, 1, &global, starts_[row + 1] - at, &columns_[at], &values_[at],
                       INSERT_VALUES));
  }
  check(MatAssemblyBegin(upper_, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(upper_, MAT_FINAL_ASSEMBLY));
}

Mat SpreadMatrix::both_triangles() {
  check(
      MatConvert(upper_, MATAIJ, both_ != nullptr ? MAT_REUSE_MATRIX : MAT_INITIAL_MATRIX, &both_));
  check(MatSetOption(both_, MAT_SPD, PETSC_TRUE));
  return both_;
}

void SpreadMatrix::scatter(const double* whole, Vec spread) const {
  double* mine = nullptr;
  check(VecGetArrayWrite(spread, &mine));
  scatter_runs(whole, rows_, mine);
  check(VecRestoreArrayWrite(spread, &mine));
}

void SpreadMatrix::gather(Vec spread, double* whole) const {
  const double* mine = nullptr;
  check(VecGetArrayRead(spread, &mine));
  check(MPI_Gatherv(mine, rows_.count[world_rank()], MPI_DOUBLE, whole, rows_.count.data(),
                    rows_.first.data(), MPI_DOUBLE, 0, MPI_COMM_WORLD));
  check(VecRestoreArrayRead(spread, &mine));
}

}  // namespace gsom::petsc
