#pragma once

#include <array>
#include <limits>
#include <vector>

#include "solver/certificate.hpp"
#include "solver/row_quartets.hpp"

namespace gsom {

/// Coordinate ascent on the dual of the loss's quadratic model, with Nesterov's momentum. The model
/// keeps ∇f + Cᵀv = 0, and each row in turn moves its multiplier to bring c·x towards zero.
///
/// It works in single precision, but only on the changes since the model was set, so its rounding
/// shrinks with them. The units make each unknown's curvature 1, and each row's norm.
class DualAscent {
 public:
  DualAscent(const Penalty& penalty, LossScale scale);

  /// False if so many rows share an unknown, as around a hub, that their quartets would be mostly
  /// padding. Nothing else may then be called.
  bool usable() const { return usable_; }
  /// Takes the model at the point that `judged` saw last, and keeps the momentum. Where the
  /// loss has no curvature, the model gets this share of the typical one.
  void set_model(const Iterate& point, const Certifier& judged, double curvature_in_gaps = 1);
  /// Whether the sweep went on along the momentum, or back against it, or hardly moved at all:
  /// single precision has then done what it can with this model.
  enum class Momentum { helped, overshot, spent };
  Momentum sweep();
  /// The next sweep starts from rest.
  void restart() { sweeps_ = 0; }
  /// Restarts, and from now on keeps the momentum to half of the memory that it had reached.
  void calm_down() {
    longest_memory_ = most_remembered_ /= 2;
    restart();
  }
  /// Sets `to` from the model's point and the changes since.
  void add_changes(const Iterate& point, Iterate& to) const;

 private:
  /// The state of a quartet's multipliers.
  struct Moves {
    Four now{}, last{};  ///< After this sweep and after the one before.
    Four least{}, most{};
    Four difference{};  ///< c·x at the model's point.
  };
  struct Part {
    RowQuartets layout;
    std::vector<Four> entries;  ///< The layout's values in the model's units,
    std::vector<Four> norms;    ///< and what each row of them was divided by.
    std::vector<Moves> moves;
    std::vector<Four> held;  ///< Room for one quartet's unknowns.
  };

  void scale_rows(Part& part, const Iterate& point, const Vector& differences);
  /// Returns the product of the sweep's own moves with the whole ones.
  static float sweep_part(Part& part, float momentum, float* x);

  const Penalty& penalty_;
  LossScale scale_;
  std::array<Part, RowGroups::count + 1> parts_;
  /// For each unknown and each spare column. The change in x is softness_·x_·scale_.x.
  Eigen::ArrayXf softness_, x_, last_x_;
  int longest_memory_ = std::numeric_limits<int>::max(), most_remembered_ = 0;  ///< In sweeps.
  int sweeps_ = 0;
  float most_agreement_ = 0;  ///< Of the sweeps on this model.
  bool usable_ = false;
};

}  // namespace gsom
