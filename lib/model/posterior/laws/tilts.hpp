#pragma once

#include <array>

#include "model/posterior/family.hpp"
#include "model/posterior/laws/normal.hpp"
#include "model/posterior/tuning.hpp"

/// Expectation propagation asks one thing of each factor of a posterior: the mean and variance of
/// its tilted law, which is the factor times a normal law, the cavity, that stands for the rest.
namespace gsom::posterior {

struct RowTilt {
  Normal law;
  double magnitude = 0;  ///< E|z|.
};

/// For the factor exp(−β|z|), in closed form.
RowTilt tilt_row(Normal cavity, double beta);

/// The law of an area's effect: normal, but now and then drawn four times as wide. A prison or a
/// care home can then stand alone, without making the whole map rough.
struct EffectLaw {
  static constexpr int kinds = 2;

  double deviation = 0;
  double wide_share = tuning::prior::wide_share;

  double share(int kind) const { return kind == 0 ? 1 - wide_share : wide_share; }
  double variance(int kind) const {
    return (kind == 0 ? 1 : tuning::prior::wide_variance_ratio) * deviation * deviation;
  }
  double variance() const { return share(0) * variance(0) + share(1) * variance(1); }
};

/// The law of η that is proportional to a normal prior times the area's likelihood.
struct TiltedLaw {
  const Likelihood* likelihood = nullptr;
  int area = 0;
  Normal prior;
  double noise = 1;  ///< Divides the loss: the Gaussian loss's variance, and otherwise 1.

  /// Minus the log density, up to a constant.
  Term at(double predictor) const;
  /// Its mode, searched from `start`, and the inverse of the curvature there.
  Normal peak(double start) const;
};

/// All that a posterior knows of one cell's η = f + v without the cell's own value. f is the part
/// that the cell shares with others, and v its own effect.
struct Cavity {
  Normal shared;  ///< The law of f.
  EffectLaw effects;
  double noise = 1;  ///< As in TiltedLaw.
  double guess = 0;  ///< Near the mean of η, to start the search for it.
};

/// The tilted law for one kind of effect.
struct TiltPart {
  double weight = 0;
  Normal prior, peak, law;
};

struct AreaTilt {
  std::array<TiltPart, EffectLaw::kinds> parts;
  int count = 0;        ///< Of the parts: one without area effects.
  double response = 0;  ///< Its mean, if it was asked for.
};

/// By Gauss–Hermite quadrature around each part's mode.
AreaTilt tilt_area(const Likelihood& likelihood, int area, const Cavity& cavity,
                   bool with_response);

/// Two sums whose difference is the slope of the log marginal likelihood in the log of a standard
/// deviation: what the data show of that source of variation, and what the model expects them to
/// show. Each counts degrees of freedom, so their ratio is a good step.
struct Pull {
  double up = 0, down = 0;

  void operator+=(const Pull& other) {
    up += other.up;
    down += other.down;
  }
};

/// What a tilted law says of a cell, with the kinds of effect mixed.
struct CellMoments {
  Normal whole, shared;    ///< Of η and of f.
  double correlation = 1;  ///< Between them.
  Pull effects;
};

CellMoments moments_of(const AreaTilt& tilt, const Cavity& cavity);

/// The cell's pull on the Gaussian loss's noise, where η has this law. Counts have none.
Pull noise_pull(const Likelihood& likelihood, int area, Normal law, double noise);

/// Moves a site, the factor exp(shift·u − precision·u²/2), `step` of the way to the one that has
/// the moments of `tilted` when it is multiplied by the cavity. Its precision stays above `least`.
void match_site(Normal tilted, Normal cavity, double least, double step, double& precision,
                double& shift);

}  // namespace gsom::posterior
