#include "solver/losses/separable.hpp"

#include <utility>

#include "solver/blocks.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// Calls visit(members, terms) on batches of the members, all at the value t.
template <class Visit>
void for_terms_at(const Separable& loss, std::span<const int> members, double t, Visit visit) {
  Terms terms;
  while (!members.empty()) {
    const auto batch = members.first(std::min<std::size_t>(Terms::most, members.size()));
    loss.terms(batch, Terms::Values::Constant(std::ssize(batch), t), terms);
    visit(batch, terms);
    members = members.subspan(batch.size());
  }
}

}  // namespace

void Separable::terms(std::span<const int> members, const Terms::Values& x, Terms& result) const {
  result.resize(x.size());
  for (int at = 0; at < x.size(); ++at) result.set(at, term(members[at], x[at]));
}

void Separable::set_start(Vector start, double x_scale) {
  start_ = std::move(start);
  Evaluation at;
  Separable::evaluate(start_, at);
  set_start(std::move(start_), x_scale, typical_size(at.curvature));
}

void Separable::set_start(Vector start, double x_scale, double curvature) {
  start_ = std::move(start);
  scale_.x = x_scale;
  scale_.curvature = curvature > 0 ? curvature : 1;
  scale_.cost = size() * scale_.curvature * x_scale * x_scale;
}

void Separable::evaluate(const Vector& x, Evaluation& result) const {
  result.gradient.resize(size());
  result.curvature.resize(size());
  result.value = sum_blocks(size(), [&](Block block) {
    double total = 0;
    Terms found;
    for_batches(block.first, block.last, [&](std::span<const int> members, int first) {
      const Block in{first, first + static_cast<int>(members.size())};
      terms(members, in(x), found);
      total += found.value.sum();
      in(result.gradient) = found.slope;
      in(result.curvature) = found.curvature;
    });
    return total;
  });
}

// With z = M|r|/f″ ≤ 1, a term's gap is at most (1 + z)·r²/(2f″), and for M = 0 it is exactly that.
LossGap Separable::gap(const Vector& /*x*/, const Evaluation& at, const Vector& residual) const {
  const double growth = std::abs(curvature_growth());
  const auto of_block = [&](Block block) {
    LossGap result{0, 0, curvature_growth() >= 0};
    for (int i = block.first; i < block.last; ++i) {
      const double r = std::abs(residual[i]);
      if (r == 0) continue;
      const double step = r / at.curvature[i];
      if (at.curvature[i] > 0 && growth * step <= 1) {
        result.bounded += (1 + growth * step) * r * step / 2;
      } else {
        result.estimated += r * scale_.x;
        result.dual = false;
      }
    }
    return result;
  };
  return sum_blocks(residual.size(), of_block, [](const LossGap& a, const LossGap& b) {
    return LossGap{a.bounded + b.bounded, a.estimated + b.estimated, a.dual && b.dual};
  });
}

double Separable::trusted_share(const Vector& x, const Vector& step) const {
  if (curvature_growth() == 0) return 1;
  // Towards its own minimum a term is harmless. Away from it, its curvature changes as eˣ.
  using tuning::losses::trusted_distance;
  double share = 1;
  for (int i = 0; i < x.size(); ++i) {
    const double length = std::abs(step[i]);
    if (length * share <= trusted_distance || !observed(i) || falling_direction(i) * step[i] > 0)
      continue;
    const double towards = std::max(0.0, step[i] > 0 ? start_[i] - x[i] : x[i] - start_[i]);
    share = std::min(share, (towards + trusted_distance) / length);
  }
  return share;
}

bool Separable::falls_for_ever(const Vector& direction) const {
  double falling = 0, rising = 0;
  for (int i = 0; i < size(); ++i) {
    if (!observed(i)) continue;
    double& longest = falling_direction(i) * direction[i] > 0 ? falling : rising;
    longest = std::max(longest, std::abs(direction[i]));
  }
  return rising < tuning::confirmation::negligible_share * falling;
}

double Separable::common_value(std::span<const int> members, double pull, double low,
                               double high) const {
  double guess = 0;
  for (const int i : members) guess += start_[i] / static_cast<double>(members.size());
  return common_value_from(guess, members, pull, low, high);
}

double Separable::common_value_from(double guess, std::span<const int> members, double pull,
                                    double low, double high) const {
  const auto total = [&](double t) {
    Term sum{0, pull, 0};
    for_terms_at(*this, members, t, [&](std::span<const int>, const Terms& found) {
      sum.slope += found.slope.sum();
      sum.curvature += found.curvature.sum();
    });
    return sum;
  };
  return rising_root(total, guess, low, high, scale_.x);
}

void Separable::slopes(std::span<const int> members, double t, double* result) const {
  for_terms_at(*this, members, t, [&](std::span<const int> batch, const Terms& found) {
    for (int at = 0; at < found.slope.size(); ++at) result[batch[at]] = found.slope[at];
  });
}

}  // namespace gsom
