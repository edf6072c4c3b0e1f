#pragma once

/// What the routes cost, in the time of one flop of a dense factorisation. A wrong price costs only
/// time, since the routes share their certificate.
namespace gsom::tuning::prices {

/// Passing over an entry of a matrix, in a product, waits for memory.
inline constexpr double entry = 25;
/// A sweep also writes where it has read.
inline constexpr double entry_in_a_sweep = 100;
/// The factorisations that path following usually takes.
inline constexpr double factorisations = 20;
/// Nested dissection of a planar pattern takes this times the cube of its separator.
inline constexpr double dissection = 10;
/// A wider band is not priced as one.
inline constexpr int widest_band = 1000;
/// Past this, factors are not tried after a regression's own route has stalled.
inline constexpr double most_affordable = 1e13;

/// Working sets take this many products with all of A, and this many with their own columns.
inline constexpr double whole_products = 20, working_products = 300;
/// Below this, factors take a millisecond or so, and they mind no conditioning.
inline constexpr double negligible = 3e7;
/// The proximal route takes this many products. Its cuts cost as much as this many more entries in
/// each column would.
inline constexpr double proximal_products = 1000, entries_like_a_cut = 30;
/// A matrix-free A has no price for its factors. Fewer unknowns than this go by the path.
inline constexpr int unknowns_worth_proximal = 1000;

/// The sweeps usually finish within this many, where the graph is so well linked that it fills in.
inline constexpr double sweeps = 1500;
/// Fewer unknowns than this factor quickly, however they fill in.
inline constexpr int unknowns_worth_sweeps = 500;

}  // namespace gsom::tuning::prices
