#pragma once

/// The general route's constants. As in solver/tuning.hpp, they are free of units, and none decides
/// whether a point is accepted.
namespace gsom::tuning::general {

// When it is taken.

/// Rows that span fewer successive unknowns than this make a band that is cheap to factor.
inline constexpr int longest_chain_row = 16;
/// A row that can pull with this many of the loss's typical slopes holds long stretches at zero.
/// The normal matrix would lose the loss beside it.
inline constexpr double heavy_penalty = 300;
/// Past this many, even the augmented matrix is mostly beyond double precision.
inline constexpr double crushing_penalty = 1e18;
/// The usual path is given up if this many steps do not cut its gap to this share.
inline constexpr int creeping_steps = 25;
inline constexpr double real_gain = 0.25;
/// It may yet recover, so where an LU factor is costly it first gets this many iterations. That is
/// where the Cholesky factor's columns are taller than this on average.
inline constexpr int patient_iterations = 200;
inline constexpr double cheap_column_height = 20;
/// A sparse LU factor is tried where Cholesky's has up to this many entries, and is reckoned to
/// take this many bytes for each. It is not bound to a symmetric order, and fills in far more.
inline constexpr double most_entries = 3e6, bytes_per_entry = 1000;

// The augmented system.

/// The floor on B's diagonal, for missing values.
inline constexpr double least_curvature = 1e-12;
/// The floors on a row's compliance, which keep the matrix regular where rows depend on one
/// another. A chain's must be below that of its longest stretch, about (2·length)^(−2·order).
inline constexpr double least_compliance = 1e-24, least_on_a_chain = 1e-70;
/// One that is not lost in rounding beside the rows' entries. Constraints always get it, since two
/// equal bounds are dependent.
inline constexpr double visible_compliance = 1e-15;
/// Stands for infinity, and can still be multiplied.
inline constexpr double free_compliance = 1e100;

// The path and the face.

/// The sum of the products, relative to the cost, at which the face is first tried, and the factor
/// by which it must fall before each further try.
inline constexpr double first_handover = 1e-9, retry_factor = 100;
/// The path ends at this sum, or after this many steps that gain nothing.
inline constexpr double exhausted = 1e-24;
inline constexpr int idle_steps = 8;
/// It also ends once the tolerance is met and the products are only this share of the gap.
inline constexpr double share_worth_following = 1e-4;
/// On the face, a held row keeps this share of the compliance that it had on the path.
inline constexpr double stiffening = 1e-8;
/// Steps on the face's one factor. They end when they stop shrinking, or reach the rounding of x.
inline constexpr int face_steps = 20;
/// What held rows still add to the gap counts as a step this many times as long.
inline constexpr double weight_of_unheld = 1e-4;

}  // namespace gsom::tuning::general
