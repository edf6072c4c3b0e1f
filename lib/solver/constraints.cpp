#include "solver/constraints.hpp"

#include <cmath>
#include <vector>

#include "base/fail.hpp"
#include "base/notice.hpp"
#include "linear/wide.hpp"

namespace gsom {
namespace {

/// Other solvers' users write a bound this far out to mean none. As a row it would swamp the
/// others, so only enforce() keeps it.
constexpr double out_of_reach = 1e20;

Vector bound_or(const Vector& bound, int unknowns, double none, std::string_view side) {
  if (bound.size() == 0) return Vector::Constant(unknowns, none);
  if (bound.size() != unknowns) {
    fail("There are {} {} bounds, where one for each of the {} unknowns was expected.",
         bound.size(), side, unknowns);
  }
  for (int j = 0; j < unknowns; ++j) {
    if (std::isnan(bound[j]) || bound[j] == -none)
      fail("The {} bound of unknown {} is {}. Write {} for none.", side, j + 1, bound[j], none);
  }
  return bound;
}

}  // namespace

void check_bounds(std::optional<double> at_least, std::optional<double> at_most) {
  const double low = at_least.value_or(-HUGE_VAL), high = at_most.value_or(HUGE_VAL);
  if (low <= high && low < HUGE_VAL && high > -HUGE_VAL) return;
  refuse({"bounds", fmt::format("{} is {} and {} is {}, which leaves no value between them.",
                                setting("at_least"), low, setting("at_most"), high)});
}

Constraints::Constraints(int unknowns, const Vector& at_least, const Vector& at_most,
                         Monotone monotone)
    : at_least_(bound_or(at_least, unknowns, -HUGE_VAL, "lower")),
      at_most_(bound_or(at_most, unknowns, HUGE_VAL, "upper")),
      monotone_(monotone) {
  std::vector<Eigen::Triplet<double>> entries;
  std::vector<double> offsets;
  const auto add_row = [&](int unknown, double sign, double offset) {
    entries.emplace_back(offsets.size(), unknown, sign);
    offsets.push_back(offset);
  };
  const double rise = monotone == Monotone::down ? -1 : 1;
  const int lowest = rise > 0 ? 0 : unknowns - 1, highest = unknowns - 1 - lowest;
  const bool ordered = monotone != Monotone::none;
  for (int j = 0; j < unknowns; ++j) {
    if (at_least_[j] > at_most_[j]) {
      fail("Unknown {} has a lower bound of {}, which is above its upper bound of {}.", j + 1,
           at_least_[j], at_most_[j]);
    }
    // In an order, the bounds of its two ends imply all the others.
    if (at_least_[j] > -out_of_reach && (!ordered || j == lowest)) add_row(j, 1, at_least_[j]);
    if (at_most_[j] < out_of_reach && (!ordered || j == highest)) add_row(j, -1, -at_most_[j]);
    if (!ordered || j == 0) continue;
    entries.emplace_back(offsets.size(), j - 1, -rise);
    add_row(j, rise, 0);
  }
  rows_.resize(std::ssize(offsets), unknowns);
  rows_.setFromTriplets(entries.begin(), entries.end());
  offsets_ = Vector::Map(offsets.data(), std::ssize(offsets));
}

bool Constraints::uniform() const {
  return (at_least_.array() == at_least_[0]).all() && (at_most_.array() == at_most_[0]).all();
}

Vector Constraints::margins(const Vector& x, const Vector& rest) const {
  Vector margins = rows_ * x - offsets_;
  if (rest.size() > 0) margins += rows_ * rest;
  return margins;
}

void Constraints::enforce(Vector& x, Vector& rest) const {
  const auto value = [&](int j) { return Wide{x[j], rest.size() > 0 ? rest[j] : 0}; };
  const auto keep = [&](int j, double side, Wide limit) {
    if (!(side * ((x[j] - limit.high) + (value(j).low - limit.low)) < 0)) return;
    x[j] = limit.high;
    if (rest.size() > 0) rest[j] = limit.low;
  };
  for (int j = 0; j < x.size(); ++j) {
    if (j > 0 && monotone_ != Monotone::none)
      keep(j, monotone_ == Monotone::up ? 1 : -1, value(j - 1));
    keep(j, 1, {at_least_[j]});
    keep(j, -1, {at_most_[j]});
  }
}

}  // namespace gsom
