#include "petsc/world.hpp"

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <string>
#include <thread>

#include "base/fail.hpp"
#include "base/memory.hpp"
#include "petsc/naps.hpp"

namespace gsom::petsc {
namespace {

using namespace std::chrono_literals;

constexpr int failure_tag = 1;

std::string& first_error() {
  static std::string text;
  return text;
}

/// Takes the place of the traceback that PETSc would print on every rank.
PetscErrorCode keep_error(MPI_Comm, int, const char*, const char*, PetscErrorCode code,
                          PetscErrorType type, const char* message, void*) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) first_error() = message;
  return code;
}

}  // namespace

void start_world() {
  // Open MPI would start a daemon for a process that runs without mpirun.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  nap_instead_of_yielding();
  check(PetscPushErrorHandler(keep_error, nullptr));
  // With PETSc's handler, each rank would report the signal with which the launcher ends it.
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  check(PetscInitializeNoArguments());
  PETSC_STDOUT = stderr;  // Standard output may be carrying the result.
}

void end_world() {
  PetscFinalize();
  MPI_Finalize();
}

void abandon_world() {
  if (world_size() > 1) MPI_Abort(MPI_COMM_WORLD, 1);
  std::_Exit(1);
}

int world_rank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

int world_size() {
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

void check(int code) {
  if (code == 0) return;
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  std::string text = first_error().empty() ? fmt::format("error {}", code) : first_error();
  std::replace(text.begin(), text.end(), '\n', ' ');
  text.erase(text.find_last_not_of(" .") + 1);
  const char* options = std::getenv("PETSC_OPTIONS");
  fail("PETSc failed: {}.{}", text,
       options != nullptr ? fmt::format(" Check PETSC_OPTIONS, which is '{}'.", options) : "");
}

void announce(int* numbers, int count) {
  MPI_Request request = MPI_REQUEST_NULL;
  check(MPI_Ibcast(numbers, count, MPI_INT, 0, MPI_COMM_WORLD, &request));
  const auto start = std::chrono::steady_clock::now();
  for (;;) {
    int done = 0;
    check(MPI_Test(&request, &done, MPI_STATUS_IGNORE));
    if (done != 0) return;
    // Oversleeping then costs a small share of the wait, however long that is.
    const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - start;
    std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 16, 10ms));
  }
}

bool true_on_all_ranks(bool mine) {
  int all = mine ? 1 : 0;
  check(MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD));
  return all != 0;
}

double memory_per_rank() {
  MPI_Comm machine = MPI_COMM_NULL;
  check(MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  int neighbours = 1;
  check(MPI_Comm_size(machine, &neighbours));
  check(MPI_Comm_free(&machine));
  double bytes = usable_memory(neighbours);
  check(MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_MIN, MPI_COMM_WORLD));
  return bytes;
}

bool speaks_for_all() {
  for (int higher = world_rank() + 1; higher < world_size(); ++higher) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_INT, higher, failure_tag, MPI_COMM_WORLD, &request);
    MPI_Request_free(&request);
  }
  // Rank 0 has nobody to hear from, but its notices leave only while it calls MPI.
  const int rounds = world_rank() == 0 ? 10 : 200;
  for (int round = 0; round < rounds; ++round) {
    int heard = 0;
    MPI_Iprobe(MPI_ANY_SOURCE, failure_tag, MPI_COMM_WORLD, &heard, MPI_STATUS_IGNORE);
    if (heard != 0) return false;
    std::this_thread::sleep_for(10ms);
  }
  return true;
}

}  // namespace gsom::petsc
