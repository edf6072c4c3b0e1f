#include "model/posterior/map/trend_prior.hpp"

#include <Eigen/Cholesky>

#include "base/memory.hpp"
#include "gsom/operators.hpp"
#include "linear/cholesky.hpp"

namespace gsom::posterior {
namespace {

SparseMatrix without_empty_rows(const SparseMatrix& all) {
  SparseMatrix kept(all.rows(), all.cols());
  kept.reserve(all.nonZeros());
  int count = 0;
  for (int row = 0; row < all.rows(); ++row) {
    if (!(all.row(row).squaredNorm() > 0)) continue;
    kept.startVec(count);
    for (SparseMatrix::InnerIterator entry(all, row); entry; ++entry)
      kept.insertBack(count, entry.index()) = entry.value();
    ++count;
  }
  kept.finalize();
  kept.conservativeResize(count, all.cols());
  kept.makeCompressed();
  return kept;
}

/// The diagonal of A·S·Aᵀ.
Vector quadratic_forms(const DenseMatrix& a, const DenseMatrix& s) {
  return a.lazyProduct(s).cwiseProduct(a).rowwise().sum();
}

}  // namespace

TrendPrior::TrendPrior(const Graph& graph, int order, int workers)
    : graph_(graph),
      order_(order),
      rows_(without_empty_rows(difference_operator(graph, order))),
      pattern_(rows_, {}),
      columns_(rows_),
      workspaces_(workers) {
  const Cholmod analysis(pattern_.matrix());
  // The factor, and as much again for the fronts of the inverse.
  require_memory(2 * analysis.bytes(), "The posterior's factor");
  shape_ = analysis.supernodes();

  double norms = 0;
  for (int row = 0; row < rows(); ++row) norms += rows_.row(row).norm();
  if (norms > 0) row_norm_ = norms / rows();
}

TrendPrior::Workspace& TrendPrior::workspace(int worker, int threads) {
  std::unique_ptr<Workspace>& work = workspaces_.at(worker);
  if (!work || work->threads != threads) {
    work.reset();
    work = std::make_unique<Workspace>(
        Workspace{pattern_, Multifrontal(pattern_.matrix(), shape_, 0, threads), threads});
  }
  return *work;
}

/// cᵀZc for each row c. Every pair of areas that a row has is in the precision's pattern.
void TrendPrior::row_variances(const Workspace& work, Vector& variances) const {
  const LowerMatrix& pattern = pattern_.matrix();
  const int* columns = rows_.innerIndexPtr();
  const double* values = rows_.valuePtr();
  variances.setZero(rows());
  Vector column(pattern.cols());
  for (int j = 0; j < pattern.cols(); ++j) {
    for (int at = pattern.outerIndexPtr()[j]; at < pattern.outerIndexPtr()[j + 1]; ++at)
      column[pattern.innerIndexPtr()[at]] = work.inverse[at];
    for (const auto [row, first] : columns_[j]) {
      double later = 0;
      for (int at = first + 1; at < rows_.outerIndexPtr()[row + 1]; ++at)
        later += values[at] * column[columns[at]];
      variances[row] += values[first] * (values[first] * column[j] + 2 * later);
    }
  }
}

bool TrendPrior::factor(Workspace& work, const Vector& area_precision,
                        const Vector& row_precision) const {
  work.precision.assemble(row_precision);
  for (int j = 0; j < graph_.nodes(); ++j) work.precision.diagonal(j) += area_precision[j];
  return work.factor.factor(work.precision.matrix());
}

// If each site's shift gets noise whose variance is the site's precision, the sum has the joint
// precision P as its covariance, and solving with P turns that into P⁻¹.
bool TrendPrior::draw_errors(const Vector& area_precision, const Vector& row_precision,
                             const RandomLanes& random, int worker, std::span<Lane> errors) {
  Workspace& work = workspace(worker, 1);
  if (!factor(work, area_precision, row_precision)) return false;
  const int size = graph_.nodes();
  DenseMatrix on_areas(size, lanes), on_rows(rows(), lanes);
  for (int area = 0; area < size; ++area)
    on_areas.row(area) = std::sqrt(area_precision[area]) * random(area).cast<double>();
  for (int row = 0; row < rows(); ++row)
    on_rows.row(row) = std::sqrt(row_precision[row]) * random(size + row).cast<double>();
  for (int lane = 0; lane < lanes; ++lane) {
    Vector error = on_areas.col(lane) + rows_.transpose() * on_rows.col(lane);
    work.factor.solve(error);
    for (int area = 0; area < size; ++area) errors[area][lane] = static_cast<float>(error[area]);
  }
  return true;
}

bool TrendPrior::moments(const Sites& areas, const Sites& levels, const Sites& rows,
                         const DenseMatrix& design, const JointSite& slopes, int worker,
                         int threads, Moments& result) {
  Workspace& work = workspace(worker, threads);
  const int size = graph_.nodes();
  if (!factor(work, areas.precision + levels.precision, rows.precision)) return false;

  result.trend = areas.shift + levels.shift + rows_.transpose() * rows.shift;
  work.factor.solve(result.trend);
  work.factor.invert(work.inverse);
  result.trend_variance.resize(size);
  for (int j = 0; j < size; ++j)
    result.trend_variance[j] = work.inverse[pattern_.matrix().outerIndexPtr()[j]];
  row_variances(work, result.row_variance);
  result.area = result.trend;
  result.area_variance = result.trend_variance;

  if (design.cols() > 0) {
    // The covariates are a few dense columns, which a Schur complement keeps out of the factor.
    const DenseMatrix weighted = areas.precision.asDiagonal() * design;
    DenseMatrix taken_up(size, design.cols());
    for (int k = 0; k < design.cols(); ++k) {
      Vector column = weighted.col(k);
      work.factor.solve(column);
      taken_up.col(k) = column;
    }
    result.own_design = design - taken_up;
    JointSite& evidence = result.slope_evidence;
    evidence.precision = weighted.transpose().lazyProduct(result.own_design);
    evidence.shift =
        design.transpose() * (areas.shift - areas.precision.cwiseProduct(result.trend));
    result.slope_covariance = (evidence.precision + slopes.precision)
                                  .ldlt()
                                  .solve(DenseMatrix::Identity(design.cols(), design.cols()));
    result.slopes = result.slope_covariance * (evidence.shift + slopes.shift);
    result.area += result.own_design * result.slopes;
    result.area_variance += quadratic_forms(result.own_design, result.slope_covariance);
    result.trend -= taken_up * result.slopes;
    result.trend_variance += quadratic_forms(taken_up, result.slope_covariance);
    result.row_variance += quadratic_forms(rows_ * taken_up, result.slope_covariance);
  }
  result.row = rows_ * result.trend;
  return result.area.allFinite() && result.area_variance.allFinite();
}

}  // namespace gsom::posterior
