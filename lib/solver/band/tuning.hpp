#pragma once

/// The band route's constants. As in solver/tuning.hpp, they are free of units, and none decides
/// whether a point is accepted.
namespace gsom::tuning::band {

/// A row that can pull with more of the loss's typical slopes than this needs its multiplier to
/// more than double precision, which the general route has.
inline constexpr double strongest_pull = 1e9;
/// The products start at this share of a typical value's cost.
inline constexpr double first_product = 1e-2;
/// How much of the way to zero a step may go.
inline constexpr double most_of_the_way = 0.99;
/// The sum of the products, relative to the cost, at which the face is first tried; the factor by
/// which it must fall before each further try; and the sum at which the path ends.
inline constexpr double first_handover = 1e-8, retry_factor = 100, exhausted = 1e-15;
/// The path usually takes 12 to 25 steps.
inline constexpr int most_steps = 70;
/// Faces that are tried from one point of the path, and Newton's steps on each.
inline constexpr int faces = 3, face_steps = 6;
/// The held rows are at zero once they add no more than this share of the tolerance to the gap.
inline constexpr double unheld_share = 0.1;

}  // namespace gsom::tuning::band
