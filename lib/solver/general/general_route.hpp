// The route for what the usual one cannot take: constraints, and penalties so ill-conditioned that
// B + CᵀWC loses B. It has the same two stages, path following and then steps on a face. But it
// has none of the shortcuts that make maps quick, holds x and v to 32 digits, and can solve its
// Newton systems without squaring their condition number.
#pragma once

#include "solver/task.hpp"

namespace gsom {

/// How the Newton system [B Cᵀ; C −1/W] is solved.
enum class SystemForm {
  normal,  ///< With v eliminated, as B + CᵀWC, by the usual linear solvers.
  banded,  ///< As it stands, by a banded LU factor. It needs is_chain().
  wide,    ///< Likewise, in 32 digits.
  sparse,  ///< As it stands, by a sparse LU factor.
};

/// Whether the Hessian is diagonal and each row joins only a few successive unknowns, and no linear
/// solver was asked for by name.
bool is_chain(const Task& task);
/// The most that one row can pull, in the loss's typical slopes.
double strongest_pull(const Task& task);
/// Whether it is a chain whose penalty is so heavy that the normal form would lose accuracy.
bool is_stiff_chain(const Task& task);
/// The banded form that suits a chain's penalty.
SystemForm form_for_chain(const Task& task);

/// Starts afresh, and replaces `point` if it finds a better one.
Status minimise_generally(const Task& task, SystemForm form, Iterate& point);

}  // namespace gsom
