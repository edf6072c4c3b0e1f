#include "model/posterior/joint/scales.hpp"

#include "model/posterior/joint/fields.hpp"

namespace gsom::posterior {
namespace {

/// A period's or a link's factor, moved towards what its data show and held near 1 by a prior.
double adjusted(double factor, Pull pull, double steadiness, double step) {
  using namespace tuning::joint;
  const double ratio =
      (std::max(pull.up, 0.0) + steadiness / factor) / (std::max(pull.down, 0.0) + steadiness);
  return factor * std::pow(std::clamp(ratio, 1 / longest_ratio, longest_ratio), step);
}

/// What the kernel, at size 1, adds to the variance of each mode.
Vector variance_in_modes(const Kernels& kernels, const Course& course, const DenseMatrix& dual) {
  Vector variances(dual.cols());
  for (int mode = 0; mode < dual.cols(); ++mode) {
    State earlier = State::Zero();
    double sum = 0;
    for (int period = 0; period < dual.rows(); ++period) {
      const double weight = dual(period, mode);
      earlier *= kernels.fading(period);
      sum += weight * (2 * earlier.sum() + weight * course.loading(period).sum());
      earlier += weight * course.loading(period);
    }
    if (const int strata = kernels.strata(); strata > 0) {
      const Vector weights = dual.col(mode).reshaped(strata, dual.rows() / strata).rowwise().sum();
      sum += weights.dot(course.of_strata().lazyProduct(weights));
    }
    variances[mode] = std::max(sum, 0.0);
  }
  return variances;
}

/// What the strata keep enters once, so its pulls go to the first period.
void set_pulls_of_strata(const Kernels& kernels, const Field& scores, const Field& spread,
                         KernelPulls& pulls) {
  const int strata = kernels.strata(),
            areas = static_cast<int>(std::ssize(scores) / kernels.periods());
  if (strata == 0) return;
  const auto added_over_periods = [size = std::size_t{1} * strata * areas](const Field& field) {
    Field sums(size, Lane::Zero());
    for (std::size_t cell = 0; cell < field.size(); ++cell) sums[cell % size] += field[cell];
    return sums;
  };
  const Field left = added_over_periods(scores), right = added_over_periods(spread);
  DenseMatrix seen(strata, strata), expected(strata, strata);
  share(strata, [&](int one) {
    for (int other = 0; other < strata; ++other) {
      const WideLane sum = sum_over_areas(areas, [&](int area) -> Lane {
        return left[one * areas + area] * right[other * areas + area];
      });
      seen(other, one) = sum[0];
      expected(other, one) = sum.tail<lanes - 1>().mean();
    }
  });
  for (int kernel = 0; kernel < kernels.count(); ++kernel) {
    const DenseMatrix* likeness = kernels.likeness(kernel);
    if (likeness == nullptr) continue;
    pulls.seen(0, kernel) = likeness->cwiseProduct(seen).sum();
    pulls.expected(0, kernel) = likeness->cwiseProduct(expected).sum();
  }
}

}  // namespace

// An innovation at one period reaches all the later ones, so the scores are added up backwards.
KernelPulls kernel_pulls(const Kernels& kernels, const Field& scores, const Field& spread) {
  const int periods = kernels.periods(), areas = static_cast<int>(std::ssize(scores) / periods);
  // The innovations tie each state only to itself and to the next.
  using Products = Eigen::Array<double, 2 * lanes, states>;
  constexpr int block = tuning::joint::areas_in_a_sum;
  std::vector<std::vector<Products>> parts((areas + block - 1) / block);
  share_blocks(
      areas,
      [&](int first, int last) {
        std::vector<Products>& products = parts[first / block];
        products.resize(periods);
        std::vector<std::array<Lane, 2 * states>> later(last - first);
        for (auto& sums : later) sums.fill(Lane::Zero());
        for (int period = periods - 1; period >= 0; --period) {
          const Eigen::Array<float, states, 1> fading =
              kernels.fading(std::min(period + 1, periods - 1)).cast<float>();
          Eigen::Array<float, lanes, states> with_itself = decltype(with_itself)::Zero(),
                                             with_next = with_itself;
          for (int area = first, cell = period * areas + first; area < last; ++area, ++cell) {
            Lane *left = later[area - first].data(), *right = left + states;
#pragma GCC unroll 8
            for (int state = 0; state < states; ++state) {
              left[state] = fading[state] * left[state] + scores[cell];
              right[state] = fading[state] * right[state] + spread[cell];
              with_itself.col(state) += left[state] * right[state];
              if (state > 0)
                with_next.col(state - 1) +=
                    left[state - 1] * right[state] + left[state] * right[state - 1];
            }
          }
          products[period] << with_itself.cast<double>(), with_next.cast<double>();
        }
      },
      block);

  KernelPulls pulls{DenseMatrix(periods, kernels.count()), DenseMatrix(periods, kernels.count())};
  for (int period = 0; period < periods; ++period) {
    Products sum = Products::Zero();
    for (const auto& part : parts) sum += part[period];
    for (int kernel = 0; kernel < kernels.count(); ++kernel) {
      const StateMatrix innovation = kernels.innovation(kernel, period);
      const WideLane shown =
          sum.topRows<lanes>().matrix().lazyProduct(innovation.matrix().diagonal()) +
          sum.bottomLeftCorner<lanes, states - 1>().matrix().lazyProduct(
              innovation.matrix().diagonal<1>());
      pulls.seen(period, kernel) = shown[0];
      pulls.expected(period, kernel) = shown.tail<lanes - 1>().mean();
    }
  }
  set_pulls_of_strata(kernels, scores, spread, pulls);
  return pulls;
}

std::vector<Pull> link_pulls(const MapPrecision& map, const Field& spread, const Field& smooth) {
  const std::vector<Edge>& edges = map.graph().edges();
  const int areas = map.areas(), links = static_cast<int>(edges.size());
  const auto pull_of = [](const auto& sum) {
    return Pull{sum[0], sum.template tail<lanes - 1>().mean()};
  };
  std::vector<Pull> pulls(links + 1);
  share_blocks(
      links,
      [&](int first, int last) {
        Field sums(last - first, Lane::Zero());
        for (std::size_t start = 0; start < spread.size(); start += areas) {
          for (int link = first; link < last; ++link) {
            const std::size_t from = start + edges[link].from, to = start + edges[link].to;
            sums[link - first] += (spread[from] - spread[to]) * (smooth[from] - smooth[to]);
          }
        }
        for (int link = first; link < last; ++link)
          pulls[link] = pull_of(static_cast<float>(map.weights()[link]) * sums[link - first]);
      },
      tuning::sweeps::cells_in_a_block);
  for (std::size_t start = 0; start < spread.size(); start += areas) {
    pulls.back() += pull_of(sum_over_areas(areas, [&](int area) -> Lane {
      return static_cast<float>(map.ridge()[area]) * spread[start + area] * smooth[start + area];
    }));
  }
  return pulls;
}

JointScales::JointScales(const Kernels& kernels, int links, std::optional<double> fixed_noise,
                         double first_noise, double quiet)
    : kernels_(kernels),
      sizes_(2 * kernels.count()),
      learnt_(sizes_.size(), true),
      pace_(Vector::Ones(kernels.periods())),
      roughness_(pace_),
      looseness_(Vector::Ones(links)) {
  sizes_.head(kernels.count()).setConstant(tuning::start::smooth_size);
  sizes_.tail(kernels.count()).setConstant(fixed_noise == 0.0 ? 0 : tuning::start::own_size);
  for (int kernel = Kernels::lasting + 1; kernel < kernels.count(); ++kernel) {
    sizes_[kernel] *= quiet;
    sizes_[kernels.count() + kernel] *= quiet;
  }
  sizes_[noise_place()] = fixed_noise.value_or(quiet * first_noise);
  learnt_[noise_place()] = !fixed_noise;
  if (fixed_noise == 0.0) std::fill(learnt_.begin() + kernels.count(), learnt_.end(), false);
}

Vector JointScales::own_sizes() const {
  Vector sizes = sizes_.tail(kernels_.count());
  sizes[kernels_.passing()] = 0;
  return sizes;
}

/// One side of the evidence, for each size. Half of what is seen less what is expected is the slope
/// of the log marginal likelihood.
Vector JointScales::pulls_on_sizes(const Evidence& evidence, DenseMatrix KernelPulls::*of_kernels,
                                   double Pull::*of_noise) const {
  const int count = kernels_.count();
  const DenseMatrix& smooth = evidence.smooth.*of_kernels;
  Vector found(sizes_.size());
  found.head(count) = smooth.transpose() * pace_;
  for (int kernel = 0; kernel < count; ++kernel) {
    if (kernels_.lasts(kernel)) found[kernel] = smooth.col(kernel).sum();
  }
  found.tail(count) = (evidence.own.*of_kernels).colwise().sum();
  found[noise_place()] = 0;
  for (const Pull& pull : evidence.noise)
    found[noise_place()] += learnt_[noise_place()] ? pull.*of_noise / sizes_[noise_place()] : 0;
  return found;
}

/// Fisher's information on the sizes, as if the modes of time and of the map were independent. It
/// only sets the length of the steps, not where they end.
DenseMatrix JointScales::information(const Modes& modes, const MapPrecision& map,
                                     const Vector& expected) const {
  const int count = kernels_.count(), periods = kernels_.periods();
  // What each size adds to each mode's variance, through the smooth part and otherwise.
  DenseMatrix smooth = DenseMatrix::Zero(periods, 2 * count), own = smooth;
  share(count, [&](int kernel) {
    const Vector unit = Vector::Unit(count, kernel);
    smooth.col(kernel) = variance_in_modes(kernels_, kernels_.mixed(unit, pace_), modes.dual);
    const Vector pace = kernel == kernels_.passing() ? roughness_ : Vector::Ones(periods);
    own.col(count + kernel) = variance_in_modes(kernels_, kernels_.mixed(unit, pace), modes.dual);
  });

  DenseMatrix found = DenseMatrix::Zero(2 * count, 2 * count);
  Vector traces = Vector::Zero(2 * count);
  const Vector spectrum = map.spectrum();
  for (const double eigenvalue : spectrum) {
    std::vector<double> sums, squares;
    for (const Modes::Band& band : modes.bands) {
      const Vector precision =
          band.data.array() / (1 + band.data.array() * (band.strength / eigenvalue));
      sums.push_back(precision.sum());
      squares.push_back(precision.squaredNorm());
    }
    for (int mode = 0; mode < periods; ++mode) {
      const Vector added = smooth.row(mode) / eigenvalue + own.row(mode);
      traces += sums[modes.band[mode]] * added;
      found += squares[modes.band[mode]] * added.lazyProduct(added.transpose());
    }
  }
  // The probes know what this picture should make of the expected pulls, and so correct its scale.
  const auto points = static_cast<double>(spectrum.size());
  const Vector correction =
      (expected.array() > 0).select(points * expected.cwiseQuotient(traces), 1);
  return correction.asDiagonal() * found * correction.asDiagonal() / (2 * points);
}

/// One link says little, and the map's texture changes gradually, as from a city to the country. So
/// each link also hears a share of the evidence on the links that meet it.
void JointScales::learn_links(const Evidence& evidence, const Graph& graph) {
  using namespace tuning::joint;
  std::vector<Pull> around(graph.nodes());
  for (int link = 0; const Edge edge : graph.edges()) {
    around[edge.from] += evidence.links[link];
    around[edge.to] += evidence.links[link++];
  }
  for (int link = 0; const Edge edge : graph.edges()) {
    const auto heard = [&](double Pull::*side) {
      const double own = evidence.links[link].*side;
      return own + neighbours_say * (around[edge.from].*side + around[edge.to].*side - 2 * own);
    };
    looseness_[link] =
        std::min(adjusted(looseness_[link], {heard(&Pull::up), heard(&Pull::down)},
                          link_steadiness / std::max(looseness_[link], 1.0), link_step),
                 loosest_link);
    ++link;
  }
  if (looseness_.size() > 0) looseness_ *= looseness_.cwiseInverse().mean();
  ridge_looseness_ =
      std::clamp(adjusted(ridge_looseness_, evidence.links.back(), ridge_steadiness, link_step),
                 tightest_ridge, loosest_ridge);
}

void JointScales::learn_periods(const Evidence& evidence) {
  Vector moving = smooth_sizes();
  for (int kernel = 0; kernel < kernels_.count(); ++kernel) {
    if (kernels_.lasts(kernel)) moving[kernel] = 0;
  }
  for (int period = 0; period < kernels_.periods(); ++period) {
    double& pace = pace_[period];
    pace = adjusted(pace,
                    {pace * evidence.smooth.seen.row(period).dot(moving),
                     pace * evidence.smooth.expected.row(period).dot(moving)},
                    tuning::joint::period_steadiness, tuning::joint::period_step);
    if (learnt_[noise_place()])
      roughness_[period] = adjusted(roughness_[period], evidence.noise[period],
                                    tuning::joint::period_steadiness, tuning::joint::period_step);
  }
  // The data cannot tell all the factors' being larger from the size's. The prior is greatest where
  // their inverses average 1.
  pace_ *= pace_.cwiseInverse().mean();
  roughness_ *= roughness_.cwiseInverse().mean();
}

void JointScales::learn(const Evidence& evidence, const Modes& modes, const MapPrecision& map) {
  using namespace tuning::joint;
  const Vector expected = pulls_on_sizes(evidence, &KernelPulls::expected, &Pull::down);
  Vector slope = (pulls_on_sizes(evidence, &KernelPulls::seen, &Pull::up) - expected) / 2,
         sizes = sizes_;
  DenseMatrix curvature = caution * information(modes, map, expected);
  curvature.diagonal() *= 1 + first_brake * std::pow(brake_growth, steps_++);
  // Each size has the prior size^off_zero·exp(−√size/usual). It keeps every kind of variation in
  // the model at about the level that the data cannot rule out, where a size of 0 would have the
  // intervals deny it.
  for (int place = 0; place < sizes.size(); ++place) {
    if (learnt_[place]) slope[place] -= 1 / (2 * std::sqrt(sizes[place]) * usual_deviation);
  }
  // Newton's step under that prior, one size at a time. Each is the root of a quadratic.
  for (int round = 0; round < rounds_of_a_step; ++round) {
    for (int place = 0; place < sizes.size(); ++place) {
      if (!learnt_[place]) continue;
      const double own = curvature(place, place), line = slope[place] + own * sizes[place];
      const double root = std::sqrt(line * line + 4 * own * off_zero);
      const double best = line > 0 ? (line + root) / (2 * own) : 2 * off_zero / (root - line);
      const double next = std::clamp(best, std::max(sizes_[place] / longest_ratio, least_size),
                                     sizes_[place] * longest_ratio);
      slope -= (next - sizes[place]) * curvature.col(place);
      sizes[place] = next;
    }
  }
  learn_periods(evidence);
  learn_links(evidence, map.graph());
  sizes_ = sizes;
}

}  // namespace gsom::posterior
