#pragma once

/// The constants of the two routes that work on a regression's regions. As in solver/tuning.hpp,
/// none decides whether a point is accepted.
namespace gsom::tuning::regions {

// Working sets.

/// A round frees at least this many new pieces, and at most this share of the regions in use.
inline constexpr double least_freed = 30, freed_share = 1;
/// While pieces are still being freed, a working set's own gap need only fall to this share.
inline constexpr double rough_fall = 0.03;
/// The last is solved to this share of the tolerance.
inline constexpr double last_share = 0.1;
/// A working set that takes more rounds of descent is ill-conditioned, and goes to the factors,
inline constexpr int most_rounds = 40;
/// unless it has more regions than this.
inline constexpr int most_to_factor = 3000;
/// A set of up to this many regions is kept to: on a dense A of 900 columns, working sets still
/// beat factors of the whole.
inline constexpr int most_to_crawl_on = 1000;
/// Rounds of either route that may pass without halving the gap or lowering the cost by this share.
inline constexpr int idle_working_sets = 5, idle_proximal_rounds = 25;
inline constexpr double real_fall = 1e-4;

// A round of descent.

/// The floor on an unknown's curvature in a proximal step.
inline constexpr double least_curvature = 1e-6;
/// Passes of coordinate descent.
inline constexpr int coordinate_sweeps = 4;
/// A proximal step's stiffness is this times the curvature that the last step met, and falls by at
/// most this factor in a round.
inline constexpr double stiffness_margin = 1.5, stiffness_fall = 2;
/// Tries of a step that each shorten it.
inline constexpr int most_tries = 40;
/// Faces that a round may go through, as regions meet.
inline constexpr int most_faces = 3;
/// Conjugate gradients on a new face cut the residual to this share. It is squared for as long as
/// the face holds, down to the second.
inline constexpr double first_fall = 0.1, least_fall = 1e-6;
inline constexpr int most_conjugate_steps = 500;
/// They look for regions that have met after each this many steps.
inline constexpr int steps_between_looks = 8;
/// A step past such meetings is shortened by this factor until it lowers the cost.
inline constexpr double shortening = 0.4;

/// A sparse face with more regions than this is confirmed by conjugate gradients, with no factor.
inline constexpr int most_to_confirm_by_factor = 300;

}  // namespace gsom::tuning::regions
