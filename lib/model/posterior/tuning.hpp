#pragma once

#include <array>
#include <cmath>
#include <cstddef>

/// The estimate's constants, with their reasons. Sizes are on the working scale: log risks or log
/// odds for counts, and standard scores for other values. docs/posterior.md explains the terms.
namespace gsom::posterior::tuning {

/// What is believed before the data are seen. Each prior is weak: it matters only where the data
/// say almost nothing, and there it keeps the answer finite.
namespace prior {
/// One area effect in twenty is drawn four times as wide as the rest.
inline constexpr double wide_share = 0.05, wide_variance_ratio = 16;
/// The deviation of the whole map's level: within a factor of about 150 of its expected count.
inline constexpr double level = 2.5;
/// The most variance, and the farthest mean, that a map with no finite level lends its islands.
inline constexpr double widest_spread = 4;
/// The means of the exponential priors on the standard deviations of one map. That of the effects
/// is near BYM2's usual one, under which they pass 1 once in a hundred maps.
inline constexpr double usual_trend = 0.5, usual_effects = 0.25, usual_noise = 1;
/// Below these the effects' deviation and the noise's variance are nothing.
inline constexpr double least_effects = 1e-4, least_noise = 1e-12;
/// What those priors add to the information on the log of a deviation.
inline constexpr double information_on_scales = 2;
/// A variance whose root's log is unsure by the variance d is, on average, larger by 2·d. Weak data
/// also hide what the model leaves out, such as a sharp patch, and it takes this larger multiple to
/// keep false signals to their share there. The effects get half, since the trend takes up the
/// rest.
inline constexpr double widening_of_trend = 5, widening_of_effects = 2.5;
/// The deviation of a slope: for one standard score of a number, and between two categories. A
/// risk ratio of 7 for each standard score, or of 150 between categories, is then just believable.
inline constexpr double number_slope = 1, category_slope = 2.5;
/// The same for a stated model, whose slopes are left to the data as long as those bound them.
inline constexpr double vague_slope = 30;
/// The mean of an area with no data is held to this quantile of its law.
inline constexpr double top_of_mean = 0.95;
/// Counts that add up to less than this are taken for rates that were given by mistake.
inline constexpr double fewest_cases = 0.5;
}  // namespace prior

namespace covariates {
/// A value is far out if it lies this many ranges beyond the others, which are all but the highest
/// and lowest one in a hundred. Incomes and densities are skewed, so it takes many.
inline constexpr double far_with_data = 10;
inline constexpr std::size_t one_outlier_in = 100, fewest_to_judge = 20;
/// In an area with no data, a slope is carried at most this many ranges beyond the data.
inline constexpr double far_without_data = 1;
/// For a column whose deviation lies between these, a ratio is quoted for one unit.
inline constexpr double least_spread_for_one_unit = 0.3, most_spread_for_one_unit = 30;
/// An adjusted risk's variance is a difference of approximations, and keeps this share of the
/// risk's.
inline constexpr double least_unexplained_doubt = 0.1;
}  // namespace covariates

/// Where learning starts. These are typical of weekly counts on tracts.
namespace start {
/// For one map: β times the length of a row, the effects' deviation, and the Gaussian noise.
inline constexpr double strength = 5, effects = 0.2, noise = 0.3;
/// For the joint posterior: the variance of each kernel of u and of w, and that of v.
inline constexpr double smooth_size = 0.02, own_size = 0.004, cell_size = 0.02;
/// Those suit values whose variance from period to period is at least this. Where it is less, as
/// with counts in the millions, they start lower in proportion, or learning would not get there.
inline constexpr double usual_movement = 0.05, least_movement = 1e-10;
}  // namespace start

/// Expectation propagation.
namespace sweeps {
/// Allowed when the caller sets no limit, and expected for the progress shown.
inline constexpr int most = 400, usual = 20;
/// How far a sweep of one map may move the areas, in standard deviations (root mean square), and be
/// the last. One area alone may move `lone_move` times as far.
inline constexpr double tolerance = 3e-3, lone_move = 15;
/// A scale is still when it lies within this many times the tolerance of its best value, in its own
/// standard errors.
inline constexpr double scale_slack = 30;
/// The sites need this many sweeps before their pulls mean anything.
inline constexpr int before_learning = 2;
/// The share of the way that sites move. After `patience` sweeps it shrinks towards the least.
inline constexpr double damping = 0.7, least_damping = 0.2, patience = 50;
/// A row far from zero has a site of no precision. Keeping this multiple of β² leaves an area that
/// differs from all its neighbours a proper cavity.
inline constexpr double least_row_precision = 5e-3;
/// Stands for none at all, and keeps the joint precision positive definite.
inline constexpr double vague_precision = 1e-6;
/// Beyond this ratio of a row's precision to an area's, the factor would lose every digit; long
/// before it, the trend is flat.
inline constexpr double stiffest_prior = 1e11;
/// Work is shared, and sums are taken, in blocks of a fixed size, so threads do not change them.
inline constexpr int sites_in_a_block = 4096, cells_in_a_block = 512;
/// Below this many areas, the two orders are fitted side by side, each on one thread.
inline constexpr int small_map = 10'000;
}  // namespace sweeps

/// The steps in the log of one map's scales.
namespace climbing {
/// Keeps a ratio of pulls finite.
inline constexpr double least_pull = 1e-3;
/// Further than this, the sites would no longer describe the posterior.
inline constexpr double longest_step = 0.6;
/// A step's multiple grows while it keeps its direction, and is cut back when it turns.
inline constexpr double growth = 1.3, cutback = 2, least_boost = 0.5, most_boost = 4;
}  // namespace climbing

/// The exact fits, and the weights. Scores are in units of log likelihood.
namespace blend {
/// The ladder of β, in units of one area's noise. Real counts are fitted best near its foot, and
/// below that, single cases begin to stand alone.
inline constexpr double strongest = 2, rung_ratio = 1.4142135623730951;
inline constexpr int rungs = 7;
/// That noise is taken as if each area had at least this many more cases.
inline constexpr double least_cases = 0.5;
/// The number of neighbours for which the unit holds as it is.
inline constexpr double usual_degree = 4;
/// The β, in the same units, of the flat map.
inline constexpr double fusing_everything = 1e6;
/// The descent ends at a score that is worse than the best by this many roots of its freedom.
inline constexpr double plainly_worse = 2;
/// Counting an exact fit's regions misses those that one case more or less would split, so its
/// freedom is raised by this factor. It matches what held-out cases show on real counts.
inline constexpr double unseen_freedom = 1.1;
/// One of many fits will look good by luck. Each but the flat one pays this, which keeps a chance
/// bump on a flat map from becoming a signal.
inline constexpr double price_of_a_search = 3;
/// Where the posterior does not beat the flat map by this much, luck is likelier still, and the
/// price rises by what it falls short.
inline constexpr double hint_of_a_pattern = 4;
/// Members are often too much alike for the data to choose. This small preference for equal weights
/// then makes the weights a smooth function of the data.
inline constexpr double preference_for_even = 2;
/// The posteriors keep the rest, so that an interval never leaves out their view altogether.
inline constexpr double most_exact_weight = 0.95;
/// The weight of the moved part of the blend's law. The law's variance then grows by half the
/// square of the distance that the exact fits move its mean, so that move alone never makes a
/// signal.
inline constexpr double moved_weight = 2.0 / 3;
/// The lasting map is fitted again once a series that stands still would get the first of these
/// weights, and is trusted in full from the second.
inline constexpr double barely_still = 0.1, plainly_still = 0.3;
/// Fisher scoring has settled to a thousandth after this many rounds.
inline constexpr int scoring_rounds = 4;
/// For the progress shown.
inline constexpr int usual_fits = 12;
}  // namespace blend

/// The posterior over areas and periods.
namespace joint {
/// How fast each state fades, for each step: never, over half a year of weeks, over six periods,
/// over about two and one, and at once.
inline constexpr std::array fading_rates{0.0, 1.0 / 24, 1.0 / 6, 0.45, 0.9, HUGE_VAL};
/// Lets the smooth part wander for about ten links before it is drawn back to zero. Learning may
/// divide it by a factor within these bounds.
inline constexpr double ridge = 0.01, tightest_ridge = 0.1, loosest_ridge = 100;
/// A link that is this much looser than the rest is as good as cut.
inline constexpr double loosest_link = 1000;

/// The degrees of freedom with which a prior holds a factor near 1. That on a link gives way as the
/// link loosens, so that noise makes no border, but a real one can open wide.
inline constexpr double period_steadiness = 4, link_steadiness = 6, ridge_steadiness = 1;
/// The share of the evidence on each link that the links which meet it take up.
inline constexpr double neighbours_say = 0.2;
/// The power of the ratio of its pulls that such a factor moves by. The periods' factors overlap in
/// what they explain, and would overshoot together.
inline constexpr double period_step = 0.5, link_step = 1;
/// The prior on each variance is variance^off_zero·exp(−√variance/usual_deviation).
inline constexpr double off_zero = 0.2, usual_deviation = 1;
inline constexpr double least_size = 1e-12;

/// The scales are learnt and then taken as known, and real patterns are often smoother than Q has
/// them. Both leave a region's error larger than the model says, which a total would show. So the
/// variance of all that areas share is raised by this factor.
inline constexpr double widening_of_shared = 1.4;

/// Held-out cases are predicted no better after more sweeps of learning than this.
inline constexpr int learning_sweeps = 10;
/// For the progress shown: how many more it takes for the cells to stand still.
inline constexpr int settling_sweeps = 2;
/// The largest move of the last sweep, as for one map. The probes' own noise is larger than this.
inline constexpr double tolerance = 0.02;
/// No variance changes by more than this factor in one sweep.
inline constexpr double longest_ratio = 4;
/// Newton's step on the sizes is divided by this, since the sites lag behind it.
inline constexpr double caution = 1.4;
/// Kernels that are much alike can trade their sizes back and forth. Each size's own curvature is
/// raised by this share, which grows by a factor at each step, so that the trading dies down.
inline constexpr double first_brake = 0.02, brake_growth = 1.3;
/// Rounds over the sizes to find one step, and points that stand for the map's spectrum in it.
inline constexpr int rounds_of_a_step = 200, spectrum_points = 32;

/// For conjugate gradients, as in Smoother::solve(). Each sweep starts from the last one's solution
/// and improves it, so the early ones can be rough. Probes and draws only have to be right in size.
inline constexpr double learning_tolerance = 0.02, final_tolerance = 3e-3;
inline constexpr double probe_tolerance = 0.05, draw_tolerance = 0.01, covariate_tolerance = 1e-3;
inline constexpr int most_iterations = 100;
/// Modes whose strengths differ by less than this factor share a Cholesky factor.
inline constexpr double band_ratio = 3;
/// For the modes, a period with no data counts as having this precision in each area. With none,
/// its mode would be too weak to compute.
inline constexpr double least_usual_precision = 1e-4;
/// A weaker mode, or a smaller variance, is lost in rounding.
inline constexpr double least_strength = 1e-10, least_variance = 1e-10;
/// Likewise a smaller share of a cell's precision, once what its stratum keeps is taken off.
inline constexpr double least_share_left = 1e-6;

/// The precision of the site of a cell with no data.
inline constexpr double silent_precision = 1e-7;
/// An outlier's site keeps this share of the precision that its count would have.
inline constexpr double least_site_share = 0.02;
/// A count's first site lies at most this far from where it is expanded, in log risk.
inline constexpr double longest_first_step = 2;
/// A few probes can overstate a cell's own share of the spread around it, and at 1 its cavity would
/// be infinitely wide.
inline constexpr double most_own_share = 0.75;

/// A block of areas fits in the cache with all its periods. Its size is no power of two, which
/// would put every period in the same few lines.
inline constexpr int areas_in_a_block = 30, areas_in_a_sum = 120;
/// For the check of memory: a cell's bytes, apart from the probes that are kept, and for each
/// covariate; the matrices of periods by periods; and the factors of the map.
inline constexpr double bytes_a_cell = 1100, bytes_a_covariate = 32;
inline constexpr double dense_matrices = 16, usual_bands = 16;
}  // namespace joint

/// Each area's rate in each stratum.
namespace strata {
/// The work for each area grows with the cube of their number. This allows single years of age for
/// two sexes.
inline constexpr int most = 250;
/// Ordered strata stay alike over about this share of their whole range.
inline constexpr double reach = 1.0 / 3;
}  // namespace strata

/// The whole map's course, a random walk.
namespace level {
/// The deviation of a step when learning starts, and its mean under the exponential prior.
inline constexpr double first_step = 0.3, usual_step = 1;
/// The same start for a stratum's departure from the strata's mean step.
inline constexpr double first_departure = 0.1;
/// The degrees of freedom of the steps' Student law, which lets a quiet series jump.
inline constexpr double tail_freedom = 3;
/// Keeps the steps' variance off zero, as if this many degrees of freedom had been seen. With
/// fewer, a slow drift of the whole map is denied, and every group's change is too sure.
inline constexpr double off_zero = 2.5;
}  // namespace level

/// The draws that the estimate makes for itself.
namespace draws {
/// A small job can afford many, and a large one still needs a few.
struct Budget {
  int cell_draws, fewest, most;
};
/// These supply a part of each cell's variance, and all of the whole map's.
inline constexpr Budget for_variances{1'000'000, 32, 512};
/// A group's deviation is then known to between 1.6 and 6 %.
inline constexpr Budget for_groups{20'000'000, 128, 2000};
/// Every area's standardised rate is such a sum, and its signal rests on it.
inline constexpr Budget for_standard{5'000'000, 256, 2000};
/// Dividing squares by this many fewer than the draws widens a 95 % interval as Student's t does.
inline constexpr double lost_freedom = 3.5;
}  // namespace draws

namespace changes {
/// A cell and its baseline are never so closely tied that their difference is lost in rounding.
inline constexpr double closest_tie = 1 - 1e-7;
}  // namespace changes

namespace signals {
/// However many sure signals would pay for it, no cell joins a list with a smaller chance.
inline constexpr double least_chance = 0.8;
/// Above the first share of signals a threshold is suggested, which leaves about the second share
/// surely above it, and is at least this multiple of the one that was used.
inline constexpr double too_many = 1.0 / 3, few_enough = 0.1, least_suggested = 1.1;
}  // namespace signals

/// When the summary speaks of the variation between areas.
namespace variation {
/// Chance passes this standard score about one time in a hundred and fifty.
inline constexpr double beyond_chance = 2.5;
/// The share with no spatial pattern, and the dispersion, that draw a warning.
inline constexpr double mostly = 0.5, clearly_noisier = 2;
}  // namespace variation

/// The shares of the time that go on the posteriors and on the blend. The rest is on the results.
namespace progress {
inline constexpr double fitting = 0.65, blending = 0.1;
}  // namespace progress

}  // namespace gsom::posterior::tuning
