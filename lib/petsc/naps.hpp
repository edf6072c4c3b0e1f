#pragma once

namespace gsom::petsc {

/// Where Open MPI would yield the core while it waits, as it does when ranks outnumber cores, this
/// makes it sleep instead. A rank that yields still competes with those that it waits for, and
/// loses a whole time slice for each message. Other MPI libraries are left as they are.
void nap_instead_of_yielding();

}  // namespace gsom::petsc
