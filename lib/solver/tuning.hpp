#pragma once

/// The solver's tuning constants. They steer the methods, and none decides whether a point is
/// accepted, except those of `certificate`. All are free of units: x is measured by
/// LossScale::x, and curvatures by the loss's own. task.hpp explains the symbols and terms.
namespace gsom::tuning {

/// Iterations allowed when the caller sets no limit. The methods that converge slowly get
/// more, and their iterations are cheaper.
namespace iterations {
inline constexpr int convex = 400;
inline constexpr int by_models = 2000;
inline constexpr int plain_gsom = 500;
inline constexpr int admm = 20'000;
inline constexpr int ipiano = 5000;
}  // namespace iterations

namespace certificate {
/// An objective of 0 has no relative error, so the gap's divisor is at least this share of the
/// data's scale, which is about the rounding of that scale.
inline constexpr double least_divisor = 1e-16;
/// The estimated part is linear in the gradient's rounding, not quadratic, and needs more.
inline constexpr double least_divisor_of_estimate = 1e-4;
/// High enough that Certificate::progress falls steadily as an objective goes to 0.
inline constexpr double least_divisor_of_progress = 1e-6;
/// The divisor counts the penalty only up to this multiple of the data's scale. One wild value can
/// make it any size, and the tolerance would then say nothing about all the other values.
inline constexpr double most_penalty = 100;
/// A row this near zero, for each unit of ‖c‖₁, holds only the rounding of a linear solve.
inline constexpr double insignificant_difference = 1e-12;
/// A gap of this share of the tolerance leaves nothing that another step could show.
inline constexpr double beyond_doubt = 1e-4;
/// Two objectives that differ by this share are equal but for the rounding of their sums.
inline constexpr double cost_rounding = 4e-15;
/// The gradient of a regression carries about this many roundings of Ax.
inline constexpr double roundings_in_a_product = 4;
/// A regression's data may be far larger than its misfit, so its floors are this share of theirs.
/// The default tolerance then asks for the misfit down to the data's rounding.
inline constexpr double exact_fit = 1e-6;
}  // namespace certificate

/// The search for a lower cost that a point must survive where its certificate is an estimate.
namespace confirmation {
/// Steps from 1/this to this times Newton's are tried, each `step_ratio` times the last.
inline constexpr double longest_step = 4096, step_ratio = 4;
/// A direction moves a term, or a row, only if by more than this share of its largest move.
inline constexpr double negligible_share = 1e-6;
}  // namespace confirmation

/// When a problem is restated in other units.
namespace units {
/// Unknowns whose units lie within this factor of the median are left as they are,
inline constexpr double harmless_spread = 16;
/// and so are rows whose largest entry is within this factor of 1.
inline constexpr double harmless_row = 4096;
}  // namespace units

namespace newton {
/// How many times stiffer than the loss a row may be. A Cholesky factor then keeps four digits of
/// the loss's curvature.
inline constexpr double direct_stiffness_limit = 1e12;
/// Krylov methods stall on far milder condition numbers.
inline constexpr double iterative_stiffness_limit = 1e7;
/// The share of that limit which holds a row at zero, leaving digits for its multiplier.
inline constexpr double holding_share = 1e-2;
/// In a row's stiffness, an area with no data counts as having this much curvature, not none.
inline constexpr double least_curvature_in_stiffness = 1e-2;
/// Zero counts sink until their curvature is within this factor of the penalty's weight.
inline constexpr double sunken_curvature = 100;
/// AᵀA can be singular with a large diagonal, so it gains this share of the least curvature.
inline constexpr double ridge = 1e-3;
/// Conjugate gradients on products with A need far less: this share of that ridge.
inline constexpr double ridge_of_products = 1e-12;
/// They stop when the residual has fallen by this factor, or after this many rounds: few where the
/// factor holds AᵀA already, and many where it has only the diagonal.
inline constexpr double refined_residual = 1e-9;
inline constexpr int refining_rounds = 40, matrix_free_rounds = 2000;
/// After a negative pivot the diagonal grows by a share that starts near its rounding, rises by
/// this factor at each try, and is given up once it would change the step visibly.
inline constexpr double first_damping = 1e-15, damping_growth = 30, last_damping = 1e-8;
/// Assembly lists where each product goes, unless there are more than this many for each entry of
/// C, when the list would take more memory than it saves time.
inline constexpr double listed_products_per_entry = 12;
/// A row of length d fills a d × d block of the factor. It is kept out of the factor, at the price
/// of one more solve, if d³ is above this many times the number of unknowns,
inline constexpr double long_row_cube = 1000;
/// and d is above this, below which the block costs too little to matter.
inline constexpr int least_long_row = 100;
/// Where more rows than this are long, they mostly share their block, and all stay in the factor.
inline constexpr int most_long_rows = 100;
/// A generous bound on the factor of linked periods, for each entry of its largest dense block.
inline constexpr double most_bytes_of_a_factor = 100;
/// A matrix with fewer entries is gone through sooner than threads can share it.
inline constexpr int entries_worth_sharing = 50'000;
}  // namespace newton

/// Long rows that share most of their entries.
namespace hubs {
/// A hub with fewer long rows than this leaves them as they are.
inline constexpr unsigned fewest_rows = 10;
/// The entries from which a row's multiple of the shared part is judged. Few of all differ.
inline constexpr int sampled_entries = 15;
/// A row is restated only if at most this share of its entries is left.
inline constexpr double most_left = 0.25;
/// The weight on g·x − t is this many times the most that the hub's rows can pull on t. Anything
/// above 1 holds it at zero.
inline constexpr double holding_weight = 2;
}  // namespace hubs

/// The rows that are left out of the factor of linked periods.
namespace weak_rows {
/// Fewer unknowns than this are factored sooner than they are ordered again.
inline constexpr int least_unknowns = 10'000;
/// A row is left out if its term is at most the first of these times B. It comes back at the
/// second.
inline constexpr double weak = 0.1, strong = 1;
/// A new ordering is worth its time if it keeps less than this share of the rows.
inline constexpr double worth_ordering = 0.7;
}  // namespace weak_rows

/// Stage 1: accelerated coordinate ascent on the dual.
namespace first_order {
/// Sweeps between certificates. On a small map they cost nearly as much as one factorisation.
inline constexpr int burst = 40;
/// The share of its best move that a row makes. With whole moves, momentum diverges on grids.
inline constexpr float damping = 0.7F;
/// Momentum is k/(k + this). Any value above 2 keeps Nesterov's rate, and larger ones swing less.
inline constexpr double momentum_delay = 4;
/// A model is spent once the squares of the moves have fallen to this share, which for the moves
/// themselves is about ten roundings in single precision.
inline constexpr float spent_share = 1e-12F;
/// A burst must shrink the gap to this share, about what a factorisation would, to earn another.
inline constexpr double least_gain = 0.25;
/// From this many unknowns a factorisation costs several bursts, so a burst need gain less.
inline constexpr int large_size = 4096;
inline constexpr double least_gain_when_large = 0.4;
/// So many run on one thread while another orders the matrix, and need gain nothing in particular.
inline constexpr int sweeps_in_an_analysis = 120;
/// From a gap above this, path following does better from its own cold start.
inline constexpr double useless_gap = 0.3;
/// GSOM's steps finish from this gap at once.
inline constexpr double sufficient_gap = 1e-8;
/// Padding costs time and memory as entries do. Sweeps are skipped where it is most of a large job.
inline constexpr int most_lanes_an_entry = 2, harmless_lanes = 1 << 22;
}  // namespace first_order

/// Stage 2: path following.
namespace path {
/// How much of the way to zero a step may go. The rest keeps the point interior.
inline constexpr double most_of_the_way = 0.995;
/// The floor on B's diagonal, which keeps the matrix definite where data are missing.
inline constexpr double least_curvature = 1e-9;
/// Zero counts start at a tenth of the curvature at which they may come to rest.
inline constexpr double sinking_margin = 10;
/// The least p and q of a cold start, for data in which every row is already zero.
inline constexpr double least_margin = 1e-2;
/// The least gap that a warm start assumes, so that τ is positive at an exact solution.
inline constexpr double least_warm_gap = 1e-12;
/// A warm start takes rows as this much stiffer than they are alone, since neighbours resist too.
inline constexpr double warm_stiffening = 3;
/// After sweeps, the start takes the gap as this many times what it is, and a bold step counts as a
/// setback only if it multiplies the gap by more than the second.
inline constexpr double gap_after_sweeps = 10, rise_after_sweeps = 2;
/// The shares of rows that a bold predictor, and a bold step, may carry past zero.
inline constexpr double blocked_in_predictor = 0.005, blocked_in_step = 0.02;
/// Rows sampled to find those shares. The rarer one is then set by twenty rows.
inline constexpr int sampled_rows = 4000;
/// A bold step is at most this many safe ones. Further than that, degenerate problems thrash.
inline constexpr double boldness = 4;
/// Among this many rows the first to block lies further out, and a cheap step may be this bold.
inline constexpr int rows_of_a_large_map = 10'000;
inline constexpr double boldness_on_a_large_map = 7;
/// Bold steps that may gain nothing before only safe ones are taken.
inline constexpr int setbacks = 3;
/// A row is held back only if it is this far past the limit, so that rounding never holds one.
inline constexpr double holding_margin = 1.001;
/// The partner of a variable that is held back keeps at least this share of its value.
inline constexpr double least_kept = 0.01;
/// Keeps step lengths finite where no row moves towards zero.
inline constexpr double least_speed = 1e-3;
/// τ stays above this share of the residual's cost for each product. Lower, the path jams.
inline constexpr double least_tau_of_residual = 0.03;
/// Mehrotra's correction is cut in a row that the predictor would overshoot by more than this.
inline constexpr double trusted_overshoot = 1.5;
/// With safe steps, it is also cut wherever the predictor gets less than 1/this of the way.
inline constexpr double correction_per_reach = 3;
/// Above this many entries in a column of the factor, an extra solve costs far less than a step.
inline constexpr double costly_column_height = 120;
/// Gondzio's corrector then aims for this multiple of the step that is possible, plus this,
inline constexpr double aimed_factor = 1.5, aimed_extra = 0.3;
/// unless the step is already this long, and keeps the products within this factor of τ.
inline constexpr double long_enough = 0.9, centred = 10;
/// It does so up to this often for each factorisation.
inline constexpr int correctors = 2;
/// A bold step that multiplies the gap by more than this is then shortened, up to this often.
inline constexpr double tolerated_setback = 3;
inline constexpr int bold_tries = 3;
/// Multipliers then also go at most this many of their safe steps, which leaves less residual.
inline constexpr double dual_boldness = 2;
/// A step counts as progress if it leaves at most this share of the gap.
inline constexpr double progress = 0.95;
/// Above this gap only the objective shows progress, since the relative gap stays near 1.
inline constexpr double far_gap = 1e-2;
/// Steps without progress before it turns to safe steps, and before it gives up.
inline constexpr int idle_before_slowing = 5, idle_before_stopping = 12;
/// A safe step that leaves at most this share of the last gap is not counted among those.
inline constexpr double recovery = 0.8;
/// A gap that is all rounding.
inline constexpr double exhausted_gap = 1e-15;
/// At this share of the tolerance, more path following will not help GSOM's steps.
inline constexpr double far_past_tolerance = 1e-3;
}  // namespace path

/// When stage 2 hands over to stage 3, and how many factorisations stage 3 is then allowed.
namespace handover {
/// The gap is at most this divided by the number of rows, so that few rows are still in doubt,
inline constexpr double gap_times_rows = 0.03;
/// but within these bounds. The lower serves wherever the multipliers are not unique.
inline constexpr double least_gap = 1e-7, most_gap = 1e-5;
/// Even a loose tolerance needs this gap for the zero rows to be told apart.
inline constexpr double loosest_gap = 1e-4;
/// After a failure the gap must fall by this factor, about two path steps, before the next try.
inline constexpr double retry_factor = 30;
/// Below this gap, a nearby problem's solution has nearly the right zero rows.
inline constexpr double warm_gap = 0.1;
/// With no penalty, stage 3 is Newton's method and has to do all the work.
inline constexpr int rounds_without_penalty = 100;
/// From a warm start it replaces a whole path, which takes about this many.
inline constexpr int rounds_from_warm_start = 12;
/// From a first-order start it finishes at once or not at all.
inline constexpr int rounds_from_first_order = 3;
/// From the path; and from a path that is stuck, when nothing else is left to try.
inline constexpr int rounds_from_path = 6, rounds_when_stuck = 12;
}  // namespace handover

/// Zeros from the path's own factor, for when rows depend on one another and GSOM's steps fail.
namespace pinning {
/// The gap at which it is tried. The zero rows' weights are then large enough, and what it adds to
/// the gap leaves the default tolerance met.
inline constexpr double gap = 3e-11;
/// With this many rows, GSOM's steps nearly always fail from any larger gap, and wait for this one.
inline constexpr int many_rows = 8000;
/// A first round of theirs that ends above this gap has the wrong rows, and more would not mend it.
inline constexpr double hopeless_gap = 1e-5;
/// Solves on that factor. Rows that are plainly zero vanish in two.
inline constexpr int steps = 3;
/// A row that ends this near zero, for each unit of ‖c‖₁, has reached it.
inline constexpr double reached = 1e-10;
}  // namespace pinning

/// Stage 3: GSOM's steps.
namespace face {
/// The floor on B's diagonal. Released rows no longer hold up missing areas, so it is above the
/// path's.
inline constexpr double least_curvature = 1e-7;
/// Steps on one factor. Each gains several digits, so more are of no use.
inline constexpr int most_steps = 12;
/// A step this short is all rounding.
inline constexpr double negligible_step = 1e-14;
/// Steps that shrink by less than this have reached the factor's accuracy.
inline constexpr double least_shrinking = 0.7;
/// A multiplier this far out of bounds after one step will not come back.
inline constexpr double plainly_outside = 1.001;
/// A multiplier must be out of bounds by more than its rounding for its row to be released.
inline constexpr double release_margin = 1e-11;
}  // namespace face

/// The estimate of degrees of freedom.
namespace trace {
/// The share of the stiffness limit for zero rows: low, since one unrefined solve must be accurate.
inline constexpr double holding_share = 1e-3;
/// Up to this many unknowns, a solve for each is as cheap as the random probes.
inline constexpr int exact_size = 64;
/// Probes times unknowns. The relative error falls with the root of that product.
inline constexpr int probed_entries = 15'000;
/// The bounds on probes keep large maps accurate and small ones quick.
inline constexpr int fewest_probes = 4, most_probes = 32;
}  // namespace trace

/// Order 1, by minimum cuts.
namespace cuts {
/// Bytes to reserve: the sums over the arrays of FlowNetwork, and of Cuts.
inline constexpr int network_bytes_per_link = 52, network_bytes_per_node = 100, bytes_per_node = 33;
/// A region above this size outgrows the cache, and takes long enough to ask about cancelling.
inline constexpr int large_region = 1000;
/// Small regions solved between two such questions.
inline constexpr int regions_between_checks = 1024;
/// Below this many unknowns, starting threads takes longer than solving.
inline constexpr int nodes_worth_threads = 10'000;
/// One thread finishes a region of up to this size, or this fraction of the map, which leaves
/// enough pieces to balance the threads.
inline constexpr int one_thread_region = 2000, one_thread_fraction = 64;
/// Rounds of mending a wrong guess before it is quicker to start again without it.
inline constexpr int guess_rounds = 12;
/// A region is balanced if this share of the pulls on it is left over: the rounding of its flows.
inline constexpr double balance = 1e-9;
/// Or if the rounding of its value, by this share, explains what is left.
inline constexpr double value_rounding = 1e-14;
/// A multiplier within this share of its bound is at the bound, but for the rounding of flows.
inline constexpr double full_margin = 1e-10;
/// Heights are measured again once a region's nodes have risen size/8 + 4 times, which by then has
/// cost about as much as the search.
inline constexpr int nodes_per_rise = 8, least_rises = 4;
}  // namespace cuts

/// The sweeps that guess the regions for the cuts. Flows are in units of the loss's typical slope.
namespace sweeps {
/// Bytes to reserve for each row and each unknown: the sums over the arrays of RoughFlow.
inline constexpr int bytes_per_row = 30, bytes_per_node = 12;
/// Areas sampled to set the units, which need only be right within a small factor.
inline constexpr int sampled_nodes = 63;
/// Edges wider than this make regions that are too large for sweeps to level.
inline constexpr double widest_capacity = 15;
/// Past this many sweeps, or below the smaller of these steps, a sweep costs more than it saves.
inline constexpr int most = 100;
inline constexpr double sufficient_step = 1.5e-3, sufficient_step_of_capacity = 1e-2;
/// Momentum is k/(k + delay), as Nesterov has it, up to a cap that single precision can bear.
inline constexpr int momentum_delay = 3;
inline constexpr float most_momentum = 0.95F;
/// A step that has grown by this factor shows the momentum swinging, and later steps are damped.
inline constexpr double swinging = 1.25;
inline constexpr float damping = 0.7F;
/// An area with no data moves twice as readily as a typical one, so it follows its neighbours.
inline constexpr float anchor_compliance = 2;
/// Sweeps between two questions about cancelling.
inline constexpr int between_checks = 8;
}  // namespace sweeps

namespace line_search {
/// The share of the predicted decrease that a step must deliver: Armijo's usual factor.
inline constexpr double armijo = 1e-4;
}  // namespace line_search

/// Nonconvex losses and users' own, a convex model at a time.
namespace models {
/// Each model is solved a digit beyond the default tolerance, so that its error is not the limit.
inline constexpr double tolerance = 1e-10;
/// After this many halvings a step is lost in the rounding of x.
inline constexpr int halvings = 50;
/// The gap at which models have usually found the zero rows, and the true curvature is tried;
inline constexpr double handover_gap = 1e-6;
/// the factor by which it must fall before the next try; and the factorisations for each.
inline constexpr double retry_factor = 10;
inline constexpr int true_curvature_rounds = 3;
/// On an image with more pixels than this, one factorisation costs more than all the cuts.
inline constexpr int most_unknowns_to_factor = 100'000;
/// Newton steps for one fused region, and the length at which they stop. The next model refines it.
inline constexpr int region_steps = 30;
inline constexpr double region_accuracy = 1e-7;
/// A user's Hessian is shifted by a trace if that makes it definite, else by doubling from a size
/// that shortens the step appreciably.
inline constexpr double trace_shift = 1e-8, first_shift = 1e-3;
/// The curvature lent to a flat loss falls by this factor after a whole step, down to this share.
/// After a shortened step it rises as much as the step fell short.
inline constexpr double damping_fall = 10, least_damping = 1e-8;
}  // namespace models

/// The paper's Algorithm 1.
namespace plain {
/// (MinSub) is solved two digits beyond the default tolerance, since the certificate rests on it.
inline constexpr double subproblem_tolerance = 1e-11;
/// The paper's "≈ 0" for an entry of the subgradient, as a share of the largest.
inline constexpr double settled_entry = 1e-3;
/// Floors on B's diagonal, which the paper assumes definite. Negative curvature needs a firm one.
inline constexpr double least_convex_curvature = 1e-6, least_nonconvex_curvature = 0.1;
/// A step below a billionth of Newton's is no progress.
inline constexpr int halvings = 30;
/// A step that the cost cannot judge must leave at most this share of the gap.
inline constexpr double progress = 0.999;
/// A multiplier within this share of its bound is at the bound, as far as (MinSub) can tell.
inline constexpr double bound_margin = 1e-9;
/// Penalised solves for one projection. Each gains several digits.
inline constexpr int projection_solves = 6;
}  // namespace plain

namespace admm {
/// ρ starts at this multiple of each row's stiffness, on the high side since the gap is linear in
/// the primal residual and quadratic in the dual.
inline constexpr double first_rho = 4;
/// For the same reason each change of ρ leans upwards by this factor.
inline constexpr double upward_lean = 2;
/// Over-relaxation, within the usual range of 1.5 to 1.8.
inline constexpr double relaxation = 1.6;
/// The floor on B's diagonal, for missing areas.
inline constexpr double least_curvature = 1e-6;
/// The factor is renewed when a curvature leaves this range of the one factored. A rise makes
/// steps overshoot, and a fall only shortens them.
inline constexpr double curvature_fall = 0.3, curvature_rise = 1.3;
/// ρ is first adapted after a few steps, and then ever more rarely: each change costs a
/// factorisation, and ADMM converges only once they stop.
inline constexpr int first_adaptation = 5, least_interval = 10, steps_per_interval = 4;
/// A change by less than the first factor is not worth a factorisation; the second is the most.
inline constexpr double least_change = 2, most_change = 10;
/// Powers of ten that ρ may drift in all before the matrix is too ill-conditioned.
inline constexpr double most_drift = 8;
/// After this many halvings a step is lost in the rounding of x.
inline constexpr int halvings = 60;
}  // namespace admm

namespace ipiano {
/// Of 0, 0.3, 0.5 and 0.7, the quickest on Cauchy denoising.
inline constexpr double inertia = 0.3;
/// The method converges for any factor below 2.
inline constexpr double step_factor = 1.99;
/// The proximal step is solved two digits beyond the default tolerance, to count as exact.
inline constexpr double proximal_tolerance = 1e-11;
/// Below this gap the zero rows have settled, and so many of GSOM's rounds give the proximal step.
inline constexpr double settled_gap = 1e-5;
inline constexpr int settled_rounds = 2;
/// The descent test forgives this share, which is the rounding of a long sum.
inline constexpr double descent_rounding = 1e-13;
/// A Lipschitz estimate this many times the loss's curvature means that the loss is not smooth.
inline constexpr double hopeless_lipschitz = 1e30;
}  // namespace ipiano

namespace losses {
/// How far a step may take a log rate away from its own best. Its curvature then changes by e³.
inline constexpr double trusted_distance = 3;
/// Newton's error squares, so after a step this short there is none to see.
inline constexpr double last_root_step = 1e-8;
/// Steps towards a root may double up to this length, which keeps eˣ finite.
inline constexpr double longest_root_step = 64;
/// A step for a Poisson area effect is taken on the series of eˣ, from a Newton step of at most
/// this.
inline constexpr double longest_series_step = 0.7;
/// Newton steps that a batch of area effects takes together. The few that need more go on alone.
inline constexpr int batch_root_rounds = 6;
/// Enough rounds to cross the range of a log rate, and then to bisect to the last bit.
inline constexpr int root_rounds = 200;
/// Nearer to 0 than this, eˣ − 1 loses more than two digits, and seven terms of its series lose
/// none.
inline constexpr double near_zero_exponent = 1e-2;
/// A sum over a suppressed interval stops at terms below its rounding, or at a length that only
/// counts of a hundred million reach.
inline constexpr double negligible_probability = 1e-18;
inline constexpr int most_interval_terms = 100'000;
/// An interval that reaches this many deviations from the mean, both ways, is found from its tails.
inline constexpr double deviations_within_interval = 3;
/// Conjugate-gradient steps that start least squares. They need only find the size of x.
inline constexpr int starting_steps = 3;
/// A squared gradient that has fallen by this factor is all rounding.
inline constexpr double vanished_gradient = 1e-20;
/// A sum of multipliers may pass the steepest slope of Huber's loss by this share, from rounding.
inline constexpr double slope_rounding = 1e-10;
/// Mirror entries may differ by this share, as they do after a matrix is written as text.
inline constexpr double asymmetry = 1e-10;
}  // namespace losses

}  // namespace gsom::tuning
