#pragma once

#include <petscsys.h>

/// This process among the others.
namespace gsom::petsc {

void start_world();
void end_world();
/// Ends every process with exit code 1, wherever it is.
[[noreturn]] void abandon_world();

int world_rank();
int world_size();

/// Throws InputError with PETSc's or MPI's own account of the error.
void check(int code);

/// Collective. Copies rank 0's numbers to the others, which sleep until then: MPI's own wait would
/// spin.
void announce(int* numbers, int count);

/// Collective.
bool true_on_all_ranks(bool mine);

/// Collective. The bytes that each rank may use, given how many of them share a machine.
double memory_per_rank();

/// For a rank that has failed, while the others may be anywhere. True on the lowest of those that
/// fail at about the same time.
bool speaks_for_all();

}  // namespace gsom::petsc
