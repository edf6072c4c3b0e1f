#pragma once

#include "model/posterior/joint/axis.hpp"
#include "model/posterior/joint/modes.hpp"
#include "model/posterior/laws/tilts.hpp"

namespace gsom::posterior {

/// For each period and kernel, how much of that kernel's innovation the data show, and how much
/// the model expects them to show, for each unit of the kernel's size.
struct KernelPulls {
  DenseMatrix seen, expected;
};

/// `scores` are Smoother's, with the data in the first lane and draws from the prior in the rest.
/// `spread` are the same times the part's covariance over the map.
KernelPulls kernel_pulls(const Kernels& kernels, const Field& scores, const Field& spread);

/// The pulls on the looseness of each link, and last on that of the ridge. `spread` is as above,
/// for the smooth part, and `smooth` is that times the part's covariance in time.
std::vector<Pull> link_pulls(const MapPrecision& map, const Field& spread, const Field& smooth);

/// What a sweep shows of each source of variation.
struct Evidence {
  KernelPulls smooth, own;
  std::vector<Pull> links;
  std::vector<Pull> noise;  ///< For each period.
};

/// How much each source of variation adds, which the joint posterior learns.
class JointScales {
 public:
  /// With a `fixed_noise`, that is each cell's own variance in every period. Where it is 0, the
  /// areas have no courses of their own either. What changes in time starts at `quiet` times its
  /// usual size.
  JointScales(const Kernels& kernels, int links, std::optional<double> fixed_noise,
              double first_noise, double quiet);

  /// The covariance in time of the part that is smooth over the map.
  Course smooth() const { return kernels_.mixed(smooth_sizes(), pace_); }
  /// That of each area's own course.
  Course own() const { return kernels_.mixed(own_sizes(), Vector::Ones(pace_.size())); }
  /// The variance of most cells' own effects or, under the Gaussian loss, of the noise.
  double noise(int period) const { return sizes_[noise_place()] * roughness_[period]; }

  /// As MapPrecision has them.
  const Vector& link_looseness() const { return looseness_; }
  double ridge_looseness() const { return ridge_looseness_; }

  Vector smooth_sizes() const { return sizes_.head(kernels_.count()); }
  Vector own_sizes() const;

  /// One step towards the scales that maximise the marginal likelihood times their priors.
  void learn(const Evidence& evidence, const Modes& modes, const MapPrecision& map);

 private:
  int noise_place() const { return 2 * kernels_.count() - 1; }
  Vector pulls_on_sizes(const Evidence& evidence, DenseMatrix KernelPulls::*of_kernels,
                        double Pull::*of_noise) const;
  DenseMatrix information(const Modes& modes, const MapPrecision& map,
                          const Vector& expected) const;
  void learn_links(const Evidence& evidence, const Graph& graph);
  void learn_periods(const Evidence& evidence);

  const Kernels& kernels_;
  /// The variances of the smooth part's kernels, of the own courses' but for the passing one, and
  /// of the noise, which takes that one's place.
  Vector sizes_;
  std::vector<bool> learnt_;
  /// For each period, what multiplies the smooth part's innovations, and the noise. So a surge and
  /// a calm month can differ.
  Vector pace_, roughness_;
  Vector looseness_;
  double ridge_looseness_ = 1;
  int steps_ = 0;
};

}  // namespace gsom::posterior
