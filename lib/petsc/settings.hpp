#pragma once

#include <string>

namespace gsom::petsc {

/// What PETSC_OPTIONS and our defaults come to.
struct Settings {
  std::string name;        ///< For the report, such as "petsc-mumps" or "petsc-cg-asm".
  bool direct = false;     ///< The preconditioner is a complete factor.
  bool own_mumps = false;  ///< That factor is the class Mumps, and not one of PETSc's.
};

/// Adds our defaults to PETSc's options, wherever the user has not chosen.
Settings settle_options();

}  // namespace gsom::petsc
