#include "model/posterior/map/propagation.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace gsom::posterior {
namespace {

using tuning::sweeps::vague_precision;

Normal cavity_of(double mean, double variance, double precision, double shift, double least) {
  const double rest = std::max(1 / variance - precision, least);
  return {mean + (precision * mean - shift) / rest, 1 / rest};
}

}  // namespace

void Sweep::add(const Sweep& other) {
  beta += other.beta;
  area_effects += other.area_effects;
  noise += other.noise;
  moves.add(other.moves);
  broke_down = broke_down || other.broke_down;
}

Propagation::Propagation(TrendPrior& prior, const Observations& data, DenseMatrix design,
                         Scales scales, Levels levels)
    : prior_(&prior),
      likelihood_(data),
      design_(std::move(design)),
      scales_(scales),
      levels_(levels) {
  find_free_components();
  start_area_sites();
  const double typical = area_sites_.precision.mean();
  largest_beta_ = std::sqrt(tuning::sweeps::stiffest_prior * std::max(typical, vague_precision)) /
                  prior.row_norm();
  scales_.beta = std::min(scales_.beta, largest_beta_);
  // A Laplace law has the precision β²/2. Where rows outnumber the areas they share the work.
  const double crowding = static_cast<double>(prior.rank()) / std::max(prior.rows(), 1);
  row_sites_ = {Vector::Constant(prior.rows(), scales_.beta * scales_.beta / 2 /
                                                   std::sqrt(std::min(crowding, 1.0))),
                Vector::Zero(prior.rows())};
}

void Propagation::find_free_components() {
  const Graph& graph = prior_->graph();
  std::vector<int> observed(graph.components());
  std::vector<bool> held_up(graph.components()), held_down(graph.components());
  component_size_.assign(graph.components(), 0);
  int all_observed = 0;
  for (int area = 0; area < graph.nodes(); ++area) {
    const int component = graph.component_of()[area];
    ++component_size_[component];
    if (!likelihood_.observed(area)) continue;
    ++observed[component];
    ++all_observed;
    const int direction = likelihood_.loss().falling_direction(area);
    if (direction >= 0) held_up[component] = true;
    if (direction <= 0) held_down[component] = true;
  }
  reached_.resize(graph.components());
  free_.resize(graph.components());
  for (int component = 0; component < graph.components(); ++component) {
    reached_[component] = observed[component] > 0;
    free_[component] = held_up[component] && held_down[component] &&
                       (levels_ == Levels::free || 2 * observed[component] > all_observed);
  }
}

void Propagation::start_area_sites() {
  const int areas = likelihood_.areas();
  area_sites_ = {Vector::Zero(areas), Vector::Zero(areas)};
  laws_.resize(areas);
  cavities_.resize(areas);
  for (int area = 0; area < areas; ++area) {
    if (!likelihood_.observed(area)) continue;
    const double best = laws_[area].mean = likelihood_.loss().start_of(area);
    const Term term = likelihood_.loss().term(area, best);
    const double curvature = std::max(term.curvature / scales_.noise, vague_precision);
    const double precision = 1 / (1 / curvature + scales_.area_effects * scales_.area_effects);
    const double centre = best - std::clamp(term.slope / scales_.noise / curvature, -1.0, 1.0);
    area_sites_.precision[area] = precision;
    area_sites_.shift[area] = precision * centre;
  }
}

void Propagation::set_scales(Scales scales) {
  scales.beta = std::min(scales.beta, largest_beta_);
  const double stiffer = scales.beta / scales_.beta;
  row_sites_.precision *= stiffer * stiffer;
  row_sites_.shift *= stiffer * stiffer;
  // Each area's site keeps its centre, and takes on the new noise and effects at once.
  const double before = scales_.area_effects * scales_.area_effects,
               after = scales.area_effects * scales.area_effects;
  for (int area = 0; area < likelihood_.areas(); ++area) {
    const double from_effects = std::min(area_sites_.precision[area] * before, 1.0);
    const double looser = (1 - from_effects) * scales.noise / scales_.noise +
                          (before > 0 ? from_effects * after / before : 0);
    area_sites_.precision[area] /= looser;
    area_sites_.shift[area] /= looser;
  }
  scales_ = scales;
}

Sites Propagation::level_sites() const {
  const Graph& graph = prior_->graph();
  Sites sites{Vector(graph.nodes()), Vector(graph.nodes())};
  const Normal of_whole_map = levels_ == Levels::pooled
                                  ? Normal{0, tuning::prior::level * tuning::prior::level}
                                  : Normal{spread_.mean, 1 / vague_precision};
  for (int area = 0; area < graph.nodes(); ++area) {
    const int component = graph.component_of()[area];
    const Normal level = free_[component] ? of_whole_map : spread_;
    sites.precision[area] = 1 / level.variance / component_size_[component];
    sites.shift[area] = sites.precision[area] * level.mean;
  }
  return sites;
}

void Propagation::measure_spread() {
  int count = 0;
  for (int area = 0; area < likelihood_.areas(); ++area)
    count += likelihood_.observed(area) ? 1 : 0;
  MixtureMoments trend(spread_.mean);
  for (int area = 0; area < likelihood_.areas(); ++area) {
    if (likelihood_.observed(area))
      trend.add(1.0 / count, {moments_.trend[area], moments_.trend_variance[area]});
  }
  // Where the data give no level, as when every count is zero, the spread must not run away.
  constexpr double widest = tuning::prior::widest_spread;
  if (std::ranges::count(free_, true) == 0 && likelihood_.family().counts()) {
    spread_ = {std::clamp(trend.law().mean, -widest, widest),
               std::min(trend.law().variance, widest)};
  } else {
    spread_ = trend.law();
  }
  spread_.variance = std::max(spread_.variance, 1 / std::max(area_sites_.precision.sum(), 1.0));
}

void Propagation::refine_rows(int first, int last, double step, Sweep& found) {
  const double beta = scales_.beta, least = tuning::sweeps::least_row_precision * beta * beta;
  for (int row = first; row < last; ++row) {
    double &precision = row_sites_.precision[row], &shift = row_sites_.shift[row];
    const double variance = std::max(moments_.row_variance[row], vague_precision / precision);
    const Normal cavity =
        cavity_of(moments_.row[row], variance, precision, shift, vague_precision * precision);
    const RowTilt tilt = tilt_row(cavity, beta);
    // The part of the row that the prior settles is taken off both sides.
    const double settled = precision * variance;
    found.beta.up -= settled;
    found.beta.down += beta * tilt.magnitude - settled;
    match_site(tilt.law, cavity, least, step, precision, shift);
  }
}

Cavity Propagation::cavity(int area) const {
  return {cavities_[area], scales_.effects(), scales_.noise, laws_[area].mean};
}

void Propagation::refine_areas(int first, int last, double step, Sweep& found) {
  for (int area = first; area < last; ++area) {
    if (!likelihood_.observed(area)) continue;
    const Cavity without = cavity(area);
    const CellMoments tilted = moments_of(tilt_area(likelihood_, area, without, false), without);
    match_site(tilted.shared, without.shared, 0, step, area_sites_.precision[area],
               area_sites_.shift[area]);
    found.area_effects += tilted.effects;
    found.noise += noise_pull(likelihood_, area, tilted.whole, scales_.noise);
    found.moves.add(laws_[area], tilted.whole);
    laws_[area] = tilted.whole;
  }
}

Sweep Propagation::sweep(double step, int worker, int threads) {
  Sweep found;
  if (!prior_->moments(area_sites_, level_sites(), row_sites_, design_, slope_prior_, worker,
                       threads, moments_)) {
    found.broke_down = true;
    return found;
  }
  const int areas = likelihood_.areas(), rows = prior_->rows();
  for (int area = 0; area < areas; ++area) {
    cavities_[area] =
        cavity_of(moments_.area[area], moments_.area_variance[area], area_sites_.precision[area],
                  area_sites_.shift[area], vague_precision);
  }
  measure_spread();

  const int blocks = (std::max(areas, rows) + tuning::sweeps::sites_in_a_block - 1) /
                     tuning::sweeps::sites_in_a_block;
  std::vector<Sweep> parts(blocks);
  parallel_for(blocks, threads, [&](int block, int) {
    const auto edge = [&](int count, int at) {
      return static_cast<int>(std::int64_t{count} * at / blocks);
    };
    refine_rows(edge(rows, block), edge(rows, block + 1), step, parts[block]);
    refine_areas(edge(areas, block), edge(areas, block + 1), step, parts[block]);
  });
  found.beta.up = prior_->rank();
  for (const Sweep& part : parts) found.add(part);
  found.broke_down = !std::isfinite(found.moves.size());
  return found;
}

void Propagation::draw_errors(const RandomLanes& random, const RandomLanes& for_slopes, int worker,
                              std::span<Lane> errors) const {
  if (!prior_->draw_errors(area_sites_.precision + level_sites().precision, row_sites_.precision,
                           random, worker, errors))
    refuse_breakdown();
  if (design_.cols() == 0) return;
  const DenseMatrix from_slopes =
      moments_.own_design.lazyProduct(for_slopes.correlated(moments_.slope_covariance));
  for (int area = 0; area < likelihood_.areas(); ++area)
    errors[area] += from_slopes.row(area).transpose().array().cast<float>();
}

}  // namespace gsom::posterior
