#include "model/posterior/joint/modes.hpp"

#include "base/team.hpp"
#include "linear/dense_algebra.hpp"
#include "model/posterior/outcome.hpp"

namespace gsom::posterior {
namespace {

/// An area's precision for a band's modes. Part of the average area's noise in them is its own
/// course, which is alike everywhere, and the rest is the sites', which depends on the area's size.
Vector data_in_band(const Modes& modes, int first, int count, const Vector& usual_precision,
                    const Eigen::Ref<const DenseMatrix>& precision) {
  const Vector of_sites = usual_precision.cwiseInverse().asDiagonal() *
                          modes.dual.middleCols(first, count).rowwise().squaredNorm() / count;
  const double sites_share = std::clamp(of_sites.sum(), 0.0, 1.0);
  const Vector spread = modes.basis.middleCols(first, count).rowwise().squaredNorm();
  const Eigen::ArrayXd size = precision * spread / spread.dot(usual_precision);
  return size / (sites_share + (1 - sites_share) * size);
}

}  // namespace

Modes::Modes(const MapPrecision& map, const DenseMatrix& smooth, const DenseMatrix& own,
             const Eigen::Ref<const DenseMatrix>& precision) {
  using namespace tuning::joint;
  const Vector usual_precision = precision.colwise().mean().cwiseMax(least_usual_precision);
  DenseMatrix noise = own;
  noise.diagonal() += usual_precision.cwiseInverse();
  dense::Root root;
  if (!dense::root_of(noise, root) ||
      !dense::eigenpairs_of(
          dense::product_transposed(dense::product(root.inverse, smooth), root.inverse), strength,
          turn))
    refuse_breakdown();
  strength = strength.cwiseMax(least_strength);
  basis = dense::product(root.lower, turn);
  dual = dense::product(root.inverse.transpose(), turn);

  const int count = static_cast<int>(strength.size());
  const double weak = map.ridge().minCoeff() / band_ratio;
  std::vector<int> firsts;
  stiffness.resize(count);
  for (int mode = 0; mode < count; ++mode) {
    if (firsts.empty() || strength[mode] > band_ratio * std::max(strength[firsts.back()], weak))
      firsts.push_back(mode);
    band.push_back(static_cast<int>(firsts.size()) - 1);
    stiffness[mode] = std::max(1.0, weak / strength[mode]);
  }
  bands.resize(firsts.size());
  firsts.push_back(count);
  share(static_cast<int>(bands.size()), [&](int index) {
    const int first = firsts[index], last = firsts[index + 1] - 1;
    Band& here = bands[index];
    here.strength = std::sqrt(std::max(strength[first], weak) * std::max(strength[last], weak));
    here.data = data_in_band(*this, first, last + 1 - first, usual_precision, precision);
    Vector held;
    here.factor = map.factor(here.strength, here.data, held);
    here.follows = (1 - held.array()).cast<float>();
    here.level_information = here.data.dot(held);
  });
}

}  // namespace gsom::posterior
