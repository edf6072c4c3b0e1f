#include "model/clusters/null/null_model.hpp"

namespace gsom::clusters {
namespace {

Counts first_periods(const Counts& counts, int periods) {
  const int cells = periods * counts.areas;
  return {counts.areas,
          periods,
          counts.binomial,
          counts.least.head(cells),
          counts.most.head(cells),
          counts.size.head(cells),
          counts.covariates.topRows(cells)};
}

/// The means of all periods, with each area's level put back to what it was in the past.
Vector expected_from_past(const Counts& counts, const Means& all, const Means& past) {
  const int areas = counts.areas, periods = past.expected.size() / areas;
  const auto sum_of_past = [&](const Vector& cells) -> Eigen::ArrayXd {
    return cells.head(periods * areas).reshaped(areas, periods).rowwise().sum();
  };
  // An area with no case in the past is not one in which a case is impossible.
  constexpr double half_a_case = 0.5;
  const Eigen::ArrayXd fitted = sum_of_past(all.expected);
  const Eigen::ArrayXd level =
      (fitted > 0).select(sum_of_past(past.expected).max(fitted.min(half_a_case)) / fitted, 1);
  Vector expected = all.expected;
  expected.head(periods * areas) = past.expected;
  for (int period = periods; period < counts.periods; ++period) {
    auto cells = expected.segment(period * areas, areas).array();
    const double total = cells.sum();
    cells *= level;
    if (total > 0) cells *= total / cells.sum();
  }
  return expected;
}

bool are_whole(const Vector& values) { return (values.array() == values.array().round()).all(); }

}  // namespace

NullModel::NullModel(const Graph& graph, const Counts& counts, int recent,
                     const ClusterModel& model)
    : recent_(recent) {
  const double dispersion = model.dispersion.value_or(1);
  spread_.batches = dispersion - 1;
  const Means means = fit_means(counts, dispersion);
  filled_ = means.filled;
  expected_ = means.expected;
  if (counts.periods > recent) {
    const Counts past = first_periods(counts, counts.periods - recent);
    const Means of_past = fit_means(past, dispersion);
    expected_ = expected_from_past(counts, means, of_past);
    if (!model.dispersion) spread_ = learn_spread(graph, past, of_past, recent);
  } else {
    learn_suppression(counts, dispersion);
    // Dealing cases to trials takes the square root of their number for each area.
    constexpr double most_cases_an_area = 1e4;
    deals_ = dispersion == 1 && counts.covariates.cols() == 0 &&
             (!counts.binomial || (are_whole(counts.size) && filled_.mean() <= most_cases_an_area));
  }
  gather_rows(counts, means);
  make_scales(model);
}

void NullModel::gather_rows(const Counts& counts, const Means& means) {
  const int areas = counts.areas, rows = std::min(counts.periods, recent_ + 1);
  const Vector zeros = Vector::Zero(rows * areas);
  // Over a long past the slopes are as good as known.
  rows_ = {areas,
           rows,
           counts.binomial,
           zeros,
           {},
           zeros,
           rows == 1 ? counts.covariates : DenseMatrix()};
  means_ = variances_ = own_variances_ = weights_ = zeros;
  for (int cell = 0; cell < counts.cells(); ++cell) {
    const int row = std::min(counts.periods - 1 - cell / areas, recent_);
    const int at = row * areas + cell % areas;
    const double mean = means.expected[cell], variance = counts.variance(cell, mean);
    if (!(variance > 0)) continue;
    rows_.least[at] += means.filled[cell];
    rows_.size[at] += counts.size[cell];
    means_[at] += mean;
    variances_[at] += variance;
    own_variances_[at] += spread_.own_variance(variance);
    if (row < recent_) weights_[at] = mean / (variance * spread_.dispersion(variance));
  }
  effects_.emplace(areas, variances_, rows_.covariates);
}

void NullModel::learn_suppression(const Counts& counts, double dispersion) {
  int first = 0;
  while (first < counts.areas && !counts.hidden(first)) ++first;
  if (first == counts.areas) return;
  const double from = counts.least[first], to = counts.most[first];
  stand_ins_.setZero(counts.areas);
  for (int area = 0; area < counts.areas; ++area) {
    const double least = counts.least[area], most = counts.most[area];
    if (counts.hidden(area) ? least != from || most != to : least >= from && least <= to) return;
    stand_ins_[area] = moments_in_range(counts, area, expected_[area], dispersion, from, to).mean;
  }
  hidden_from_ = from;
  hidden_to_ = to;
}

void NullModel::make_scales(const ClusterModel& model) {
  // A cluster of exactly the largest share is not lost to rounding.
  constexpr double rounding = 1e-9;
  const int areas = rows_.areas;
  const bool one_chance = rows_.binomial && rows_.periods == 1 && rows_.covariates.cols() == 0;
  Vector scaled = Vector::Zero(areas), cases = scaled;
  for (int run = 0; run < recent_; ++run) {
    scaled += weights_.segment(run * areas, areas).cwiseProduct(means_.segment(run * areas, areas));
    cases += expected_.segment(expected_.size() - (run + 1) * areas, areas);
    const Vector share = cases.sum() > 0 ? Vector(cases / cases.sum()) : cases;
    WindowScale& scale = scales_.emplace_back();
    scale.expected.assign(scaled.begin(), scaled.end());
    scale.share.assign(share.begin(), share.end());
    scale.total = scaled.sum();
    scale.most_share = model.largest * (1 + rounding);
    scale.batches = std::max(mean_dispersion() - 1, 0.0);
    scale.sign = model.low ? -1 : 1;
    scale.chance = one_chance ? means_.sum() / rows_.size.sum() : 0;
    for (int size = 0; size <= areas; ++size) scale.swing.push_back(spread_.swing(size, run + 1));
  }
}

Excess NullModel::excess_of(const Vector& residuals) const {
  const int areas = rows_.areas;
  Excess excess;
  Vector sum = Vector::Zero(areas);
  for (int run = 0; run < recent_; ++run) {
    const auto cells = Eigen::seqN(run * areas, areas);
    sum += weights_(cells).cwiseProduct(residuals(cells));
    // Unequal weights leave a total, which is no part of any cluster.
    const WindowScale& scale = scales_[run];
    const double level = scale.total > 0 ? sum.sum() / scale.total : 0;
    const Vector centred = sum - level * Vector::Map(scale.expected.data(), areas);
    excess.emplace_back(centred.begin(), centred.end());
  }
  return excess;
}

Vector NullModel::deal_total(Dice& dice) const {
  const Vector& sizes = rows_.binomial ? rows_.size : means_;
  const double total = means_.sum(), whole = std::max(std::round(total), 1.0);
  Vector counts = Vector::Zero(rows_.areas);
  double cases = whole, rest = sizes.sum();
  for (int area = 0; area + 1 < rows_.areas && cases > 0; rest -= sizes[area++]) {
    counts[area] = rows_.binomial ? dice.hypergeometric(cases, sizes[area], rest)
                                  : dice.binomial(cases, sizes[area] / std::max(rest, sizes[area]));
    cases -= counts[area];
  }
  counts[rows_.areas - 1] = cases;
  return counts;
}

Vector NullModel::draw_cells(Dice& dice) const {
  const int areas = rows_.areas;
  Vector log_factors = Vector::Zero(rows_.cells());
  const auto add_swing = [&](const Swing& level, double variance, int first_row, int rows) {
    if (variance == 0) return;
    const double deviation = std::sqrt(std::log1p(variance));
    std::vector<double> shifts(level.patches);
    for (double& shift : shifts) shift = deviation * (dice.normal() - deviation / 2);
    for (int row = first_row; row < first_row + rows; ++row) {
      for (int area = 0; area < areas; ++area)
        log_factors[row * areas + area] += shifts[level.patch_of[area]];
    }
  };
  for (const Swing& level : spread_.swings) {
    add_swing(level, level.lasting, 0, recent_);
    for (int row = 0; row < recent_; ++row) add_swing(level, level.passing, row, 1);
  }

  Vector counts = Vector::Zero(rows_.cells());
  for (int cell = 0; cell < rows_.cells(); ++cell) {
    const double mean = means_[cell], own = own_variances_[cell];
    if (!(mean > 0)) continue;
    const double swung = mean * std::exp(log_factors[cell]);
    if (!rows_.binomial) {
      counts[cell] = dice.poisson(swung * dice.factor(own / (mean * mean), spread_.heavy_tails));
      continue;
    }
    const double size = rows_.size[cell], trials = std::max(std::round(size), 1.0);
    const double chance = dice.chance(swung / (size - mean + swung),
                                      trials > 1 ? own / (variances_[cell] * (trials - 1)) : 0);
    counts[cell] = dice.binomial(trials, chance) * size / trials;
  }
  return counts;
}

Excess NullModel::simulated(Dice& dice) const {
  Vector counts = deals_ ? deal_total(dice) : draw_cells(dice);
  for (int area = 0; area < stand_ins_.size(); ++area) {
    if (counts[area] >= hidden_from_ && counts[area] <= hidden_to_) counts[area] = stand_ins_[area];
  }
  // The real counts had the means fitted to them, so these do too.
  Vector residuals = effects_->unexplained(counts - means_);
  if (spread_.batches < 0) residuals *= std::sqrt(1 + spread_.batches);
  // A spread that was learnt may be too small, as in Student's t.
  constexpr double least_freedom = 2;
  if (spread_.freedom > 0)
    residuals /= std::sqrt(dice.factor(2 / std::max(spread_.freedom, least_freedom)));
  return excess_of(residuals);
}

double NullModel::mean_dispersion() const {
  const auto variances = variances_.head(recent_ * rows_.areas);
  return spread_.dispersion(variances.sum() > 0 ? variances.squaredNorm() / variances.sum() : 0);
}

}  // namespace gsom::clusters
