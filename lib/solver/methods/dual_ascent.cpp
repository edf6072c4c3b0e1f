#include "solver/methods/dual_ascent.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <utility>

#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// In single precision, and far enough within its range to be squared.
float narrowed(double value) {
  constexpr double largest = 1e15;
  return static_cast<float>(std::min(std::max(value, -largest), largest));
}

}  // namespace

DualAscent::DualAscent(const Penalty& penalty, LossScale scale) : penalty_(penalty), scale_(scale) {
  const auto first_spare = [&](int group) {
    return penalty.unknowns() + (2 * group + 1) * RowQuartets::spare_columns;
  };
  for (Eigen::ArrayXf* array : {&softness_, &x_, &last_x_})
    array->setZero(first_spare(RowGroups::count + 1));
  std::vector<std::uint64_t> marks(penalty.unknowns());
  std::atomic<std::int64_t> entries = 0, lanes = 0;
  penalty.for_independent_rows([&](int group, int first, int last) {
    RowQuartets& layout = parts_[group].layout;
    entries += layout.deal(penalty, first, last, marks);
    lanes += std::int64_t{4} * layout.starts.back();
  });
  usable_ = lanes <= tuning::first_order::most_lanes_an_entry * entries +
                         tuning::first_order::harmless_lanes;
  if (!usable_) return;
  penalty.for_independent_rows([&](int group, int, int) {
    Part& part = parts_[group];
    part.layout.fill(penalty, first_spare(group));
    part.entries.resize(part.layout.values.size());
    part.norms.resize(part.layout.rows.size());
    part.moves.resize(part.layout.rows.size());
    part.held.resize(part.layout.longest);
  });
}

void DualAscent::set_model(const Iterate& point, const Certifier& judged,
                           double curvature_in_gaps) {
  const double per_force = 1 / (scale_.curvature * scale_.x);
  most_agreement_ = 0;
  share_blocks(penalty_.unknowns(), [&](int first, int last) {
    for (int i = first; i < last; ++i) {
      const double curvature = judged.evaluation().curvature[i];
      softness_[i] =
          std::sqrt(narrowed(curvature > 0 ? scale_.curvature / curvature : 1 / curvature_in_gaps));
      last_x_[i] = x_[i] = narrowed(-softness_[i] * judged.residual()[i] * per_force);
    }
  });
  penalty_.for_independent_rows(
      [&](int group, int, int) { scale_rows(parts_[group], point, judged.differences()); });
}

void DualAscent::scale_rows(Part& part, const Iterate& point, const Vector& differences) {
  const RowQuartets& layout = part.layout;
  const double per_force = 1 / (scale_.curvature * scale_.x);
  for (std::size_t quartet = 0; quartet < layout.rows.size(); ++quartet) {
    const int first = layout.starts[quartet], last = layout.starts[quartet + 1];
    Four squares{};
    for (int at = first; at < last; ++at) {
      part.entries[at] = layout.values[at] * gather(softness_.data(), layout.columns[at]);
      squares += part.entries[at] * part.entries[at];
    }
    Moves& moves = part.moves[quartet];
    Four norm = Four{} + 1;
    for (int lane = 0; lane < 4 && layout.rows[quartet][lane] != RowQuartets::no_row; ++lane) {
      const int k = layout.rows[quartet][lane];
      const double first_value = penalty_.row(k).values[0];
      // With the sign of the first value, so that a multiplier rises with its move.
      norm[lane] = std::copysign(std::sqrt(squares[lane]), static_cast<float>(first_value));
      const double length = norm[lane] * first_value;
      moves.least[lane] = narrowed((-penalty_.weights()[k] - point.v[k]) * length * per_force);
      moves.most[lane] = narrowed((penalty_.weights()[k] - point.v[k]) * length * per_force);
      moves.difference[lane] = narrowed(differences[k] / (length * scale_.x));
    }
    const Four inverse = 1 / norm, old_norm = std::exchange(part.norms[quartet], norm);
    moves.last = sweeps_ > 0 ? (moves.last - moves.now) * norm / old_norm : Four{};
    moves.now = Four{};
    for (int at = first; at < last; ++at) {
      part.entries[at] *= inverse;
      const Lanes& columns = layout.columns[at];
      scatter(gather(last_x_.data(), columns) - part.entries[at] * moves.last, columns,
              last_x_.data());
    }
  }
}

float DualAscent::sweep_part(Part& part, float momentum, float* x) {
  const Lanes* columns = part.layout.columns.data();
  const Four* entries = part.entries.data();
  const int* start = part.layout.starts.data();
  Four* const held = part.held.data();
  Four agreement{};
  for (Moves& moves : part.moves) {
    const int length = start[1] - start[0];
    Four difference = moves.difference;
    for (int at = 0; at < length; ++at) {
      held[at] = gather(x, columns[at]);
      difference += entries[at] * held[at];
    }
    const Four ahead = moves.now + momentum * (moves.now - moves.last);
    Four next = ahead + tuning::first_order::damping * difference;
    next = next < moves.most ? next : moves.most;
    next = next > moves.least ? next : moves.least;
    moves.last = std::exchange(moves.now, next);
    const Four pull = ahead - next;
    agreement -= pull * (next - moves.last);
    for (int at = 0; at < length; ++at) scatter(held[at] + entries[at] * pull, columns[at], x);
    columns += length;
    entries += length;
    ++start;
  }
  return agreement[0] + agreement[1] + agreement[2] + agreement[3];
}

DualAscent::Momentum DualAscent::sweep() {
  const int memory = std::min(sweeps_++, longest_memory_);
  most_remembered_ = std::max(most_remembered_, memory);
  const auto momentum = static_cast<float>(memory / (memory + tuning::first_order::momentum_delay));
  last_x_ = x_ + momentum * (x_ - last_x_);
  x_.swap(last_x_);
  std::array<float, RowGroups::count + 1> agreements{};
  penalty_.for_independent_rows([&](int group, int, int) {
    agreements[group] = sweep_part(parts_[group], momentum, x_.data());
  });
  const float agreement = std::accumulate(agreements.begin(), agreements.end(), 0.0F);
  most_agreement_ = std::max(most_agreement_, agreement);
  if (std::abs(agreement) < tuning::first_order::spent_share * most_agreement_)
    return Momentum::spent;
  return agreement < 0 ? Momentum::overshot : Momentum::helped;
}

void DualAscent::add_changes(const Iterate& point, Iterate& to) const {
  const auto change = (softness_ * x_).head(point.x.size());
  to.x = point.x + scale_.x * change.matrix().cast<double>();
  to.v.resize(point.v.size());
  to.zero.resize(point.v.size());
  const double force = scale_.curvature * scale_.x;
  penalty_.for_independent_rows([&](int group, int, int) {
    const Part& part = parts_[group];
    for (std::size_t quartet = 0; quartet < part.moves.size(); ++quartet) {
      const Moves& moves = part.moves[quartet];
      const Lanes& rows = part.layout.rows[quartet];
      const auto side = (moves.now <= moves.least) - (moves.now >= moves.most);  // True is −1.
      for (int lane = 0; lane < 4 && rows[lane] != RowQuartets::no_row; ++lane) {
        const int k = rows[lane];
        const double length = part.norms[quartet][lane] * penalty_.row(k).values[0];
        // A multiplier at its bound must be there in double precision too.
        const std::array choice{side[lane] * penalty_.weights()[k],
                                point.v[k] + moves.now[lane] * force / length};
        to.zero[k] = static_cast<char>(side[lane] == 0);
        to.v[k] = choice[to.zero[k]];
      }
    }
  });
}

}  // namespace gsom
