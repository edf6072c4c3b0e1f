#pragma once

#include <array>

/// The constants of the search for clusters. The shapes and their weights change which clusters are
/// found most easily. They cannot make a p-value wrong, as simulated maps are searched alike.
namespace gsom::clusters::tuning {

inline constexpr int most_areas = 200'000;  ///< Finding each one's nearest takes their square.
inline constexpr int most_replicates = 999'999;
inline constexpr double most_cases = 1e12;
inline constexpr int most_clusters = 25;
inline constexpr double significant = 0.05;

/// Each window is weighed against a risk that would put it this many standard deviations out.
inline constexpr double sought_deviations = 4;
/// Evidence stops here, far beyond any simulated map's, so that single precision holds it.
inline constexpr float most_evidence = 1e20F, most_log_evidence = 50;

namespace circles {
/// Every area is the centre of circles of up to this many areas. One area in `thinning` is the
/// centre of circles that many times larger, and so on.
inline constexpr int reach = 128, thinning = 4;
/// Kulldorff's scan alone tries every circle on a map of up to this many areas.
inline constexpr int all_up_to = 5000;
/// Of the windows around one centre, each one weighed has this many times the areas of the last.
inline constexpr double growth = 1.4;
}  // namespace circles

namespace ellipses {
struct Kind {
  double stretch;
  int angles;
  double bend;   ///< The curvature of the long axis, times half its full length.
  float weight;  ///< Against a circle's 1.
};
inline constexpr std::array kinds{Kind{7, 8, 0, 0.4F}, Kind{3, 6, 2.5, 0.5F},
                                  Kind{6, 12, 1.8, 0.5F}};
inline constexpr int fewest = 8, most = 64;
inline constexpr double growth = 1.45;
/// Ellipses with a lower log likelihood ratio are passed over, which saves a third of the time.
inline constexpr float faintest = 3;
/// The log likelihood ratio by which an ellipse must beat a circle, to be a cluster's outline.
inline constexpr double outline_price = 1.6;
inline constexpr int chosen_among = 384;  ///< Nearest areas, which hold the longest ellipse.
}  // namespace ellipses

namespace heat {
inline constexpr std::array steps{1, 3, 8};  ///< Of a lazy walk along the links.
inline constexpr double faintest = 0.1;      ///< Share of the peak at which a kernel is cut off.
inline constexpr int most_areas = 100;
inline constexpr float weight = 1;
}  // namespace heat

namespace chains {
inline constexpr int directions = 6;
inline constexpr double length = 16;  ///< The mean number of areas.
inline constexpr float weight = 40;
}  // namespace chains

namespace level_sets {
/// β, in standard deviations of an average area's count.
inline constexpr std::array betas{0.12F, 0.3F, 0.6F};
inline constexpr int sweeps = 8;
/// Sets further down the fit than this, in the same unit, are too weak to matter to the test.
inline constexpr float lowest_level = 0.2F;
inline constexpr int most_areas = 64;
/// The log likelihood ratio that is paid for each link that leaves a set.
inline constexpr double link_price = 0.2;
inline constexpr float weight = 1;

/// To draw the outline of a cluster, more values of β are fitted, and more closely.
inline constexpr float first_outline_beta = 0.08F, outline_beta_step = 1.6F;
inline constexpr int outline_betas = 8, outline_sweeps = 60;
inline constexpr double outline_link_price = 0.3;
}  // namespace level_sets

namespace past {
inline constexpr int usual_recent = 4;
inline constexpr int fewest = 4, most = 52;  ///< Periods before the recent ones.
/// The third cumulant of a rate's noise, over its variance squared, is 2 for a gamma law and 3 for
/// an inverse Gaussian one. Past this, the latter is drawn.
inline constexpr double heavy_skew = 2.3;
/// Swings are learnt from few runs of periods, and in patches that fit them only roughly. Taken as
/// measured, they gave twice the stated false alarms on simulated weeks. So where the past shows
/// them plainly, by so many standard errors, their variances are multiplied by a margin.
inline constexpr double plain_swings = 3, swing_margin = 2;
}  // namespace past

}  // namespace gsom::clusters::tuning
