#pragma once

#include <span>

#include "model/posterior/blend/member.hpp"

namespace gsom::posterior {

/// Says how well a member, or an average of members, would predict new data. It adds each one's
/// freedom to its loss on the data at hand, as Mallows and Akaike did. Unlike a score on cases that
/// are held out at random, that depends on no seed and on no order of rows.
class Judge {
 public:
  /// Under the Gaussian loss, the weights of `data` must be the inverses of the noise's variances.
  explicit Judge(Observations data) : data_(std::move(data)), likelihood_(data_) {}

  const Observations& data() const { return data_; }
  const Likelihood& likelihood() const { return likelihood_; }

  /// Lower is better. It is in units of log likelihood, and only differences mean anything.
  double score(const Member& member) const;
  /// The weights, which add up to 1, whose average of the members scores best.
  Vector best_weights(std::span<const Member* const> members) const;

 private:
  Observations data_;
  Likelihood likelihood_;
};

}  // namespace gsom::posterior
