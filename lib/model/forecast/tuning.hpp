#pragma once

#include <array>

/// The forecast's constants. They were settled on the benchmark's Louisiana, influenza and Forecast
/// Hub series, and on the simulated series of the tests.
namespace gsom::forecasting::tuning {

// The filters.

/// What each filter in time keeps from one period to the next: nothing, a little, a season's worth,
/// and nearly all of an area's history.
inline constexpr std::array memories{0.0, 0.5, 0.8, 0.99};
/// The memory whose rate a forecast starts from, before anything has been learnt.
inline constexpr int anchor = 1;
/// g in the graph filter 1 / (1 + g L): a region, the neighbours, and the area alone.
inline constexpr std::array reaches{100.0, 3.0, 0.0};
/// A graph filter averages about 1 + this·g areas, and so has that many times an area's cases.
inline constexpr double areas_in_a_reach = 3;
/// Each rate leans on the next wider one, by this many cases' worth.
inline constexpr double prior_cases = 1;
/// Keeps the whole map's rate above 0 in a period with no case.
inline constexpr double half_a_case = 0.5;
/// Nothing is learnt from the first periods with cases, in which the filters are still filling.
inline constexpr int warm_up = 3;

// The areas' shares.

inline constexpr double slope_precision = 3;  ///< Before any data. Each slope starts at 0.
/// Counts are weighed as under Student's law with this many degrees of freedom, so that a dump of
/// late reports does not set the slopes.
inline constexpr double outlier_freedom = 8;
/// The longest step, on a log scale, that is taken on the strength of one quadratic approximation.
inline constexpr double longest_step = 0.5;
inline constexpr int most_steps = 4;  ///< In one period.

// The spread of counts about their shares.

/// What is kept, from one period to the next, of the evidence on the spread and on each unit's own.
inline constexpr double spread_memory = 0.9, volatility_memory = 0.8;
inline constexpr double spread_precision = 3;   ///< The least there is, which damps the steps.
inline constexpr double largest_deviance = 25;  ///< What one count can add to a unit's volatility.
/// A suppressed range that is wider than this is too vague to learn the spread from.
inline constexpr int widest_range = 100;

// The whole map.

/// Growth tends to go on: the prior mean of the slope on the last period's rate against the anchor.
/// A slope of 1 would repeat the last period.
inline constexpr double momentum = 1.2;
/// Prior standard deviations one period ahead: of a steady drift, of the slope on each memory but
/// the anchor, and of a harmonic's height.
inline constexpr double drift_deviation = 0.05, harmonic_deviation = 0.6;
inline constexpr std::array slope_deviations{0.8, 0.3, 0.3};
inline constexpr double largest_log_growth = 7;
/// The error that all areas share follows Student's law on a log scale, for waves come abruptly.
inline constexpr double shared_freedom = 4;
/// That law's scale is weighed over this many values between these ends.
inline constexpr int scales = 24;
inline constexpr double least_scale = 0.01, largest_scale = 2;
/// The scale's prior peaks at usual_scale·horizon^scale_growth. It is level from `steady_score`
/// standard deviations below that.
inline constexpr double usual_scale = 0.25, scale_growth = 0.7;
inline constexpr double scale_deviation = 0.8, steady_score = 2;
/// What is kept of the evidence on the scale, from one period to the next, one period ahead.
/// Farther horizons have fewer independent errors to go by, and keep more.
inline constexpr double scale_memory = 0.95;
/// The variance of the whole map's log growth that is assumed when missing counts are filled in.
inline constexpr double growth_variance = 0.1;

/// A count that is always hidden as "0 to 4" is likeliest to be 0, and would be forecast so with
/// certainty. Drawing its guess this far to the middle of its range keeps the forecast open.
inline constexpr double pull_to_middle = 0.05;

// Seasons.

/// Cycles of these lengths are sought in the counts of periods that have no dates.
inline constexpr int shortest_cycle = 3, longest_cycle = 60;
/// The log evidence that such a cycle needs, to allow for the number that are tried.
inline constexpr double price_of_search = 5;

// Limits and warnings.

/// Every forecast, the backtest's first included, needs this many periods with counts behind it.
inline constexpr int least_history = 6;
inline constexpr int most_ahead = 30;
inline constexpr double most_forecasts = 5e7;  ///< Areas times periods times horizons.
/// A warning is given if guesses at hidden counts are more than this share of the last total.
inline constexpr double most_guessed = 0.5;
/// With fewer errors than this to learn from, the intervals still lean on the priors.
inline constexpr int few_lessons = 10;

/// The last period looks incomplete if its total is below this share of its forecast's median, and
/// a total so low had less than this chance.
inline constexpr double incomplete_share = 0.75, incomplete_chance = 0.025;

}  // namespace gsom::forecasting::tuning
