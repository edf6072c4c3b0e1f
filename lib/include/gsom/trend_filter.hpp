#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gsom/error.hpp"
#include "gsom/graph.hpp"
#include "gsom/options.hpp"

namespace gsom {

enum class LossKind { gaussian, poisson, binomial, cauchy, huber };
enum class AreaStatus { observed, suppressed, filled, unknown };

std::string_view name_of(LossKind loss);
std::string_view name_of(AreaStatus status);
/// Throws InputError, listing the names that exist.
LossKind loss_named(std::string_view name);

/// One thing that tells strata apart, such as age or sex. Its lists have an entry for each stratum.
struct StratumFactor {
  std::string name;
  std::vector<std::string> labels;
  std::vector<double> positions{};  ///< Such as each band's middle age. Empty if there is no order.
};

/// Counts for each stratum, at (period·strata + stratum)·areas + area. NaN is missing.
struct StratumCounts {
  std::vector<StratumFactor> factors{};
  std::vector<double> value{}, upper{};  ///< As in Signal.
  std::vector<double> population{};
  /// Each stratum's weight in a standard population. With them, rates are directly standardised.
  std::vector<double> weights{};
  std::string standard{};  ///< That population's name, in words.

  int size() const { return factors.empty() ? 0 : static_cast<int>(factors[0].labels.size()); }
};

/// The data. A cell is one area in one period, at index period·areas + area. NaN is missing.
struct Signal {
  int periods = 1;
  std::vector<double> value;  ///< One for each cell.
  /// Empty, or one for each cell. Where it is not NaN the count was suppressed, and is only known
  /// to lie in [value, upper].
  std::vector<double> upper;

  // Each of these is empty, or has one entry for each area, or one for each cell.
  std::vector<double> population;  ///< Under the binomial loss, the number of trials.
  std::vector<double> expected;
  std::vector<double> weight;  ///< For the Gaussian loss.

  /// The expected counts, one for each cell, come from standardising `population`. Each rate is
  /// then the risk times its period's overall rate.
  bool standardised = false;
  /// With `standardised`: the rate for one person that a risk of 1 stands for in every period.
  std::optional<double> reference_rate{};
  /// Each weight is 1 over the square of a known standard error, so an estimate learns no noise.
  bool known_errors = false;
  /// The same counts and people by stratum, for an estimate of each stratum's rate.
  StratumCounts strata{};
};

/// With `beta`, the model is exactly what is set here: order 2 and no other term unless given.
/// Without it, whichever of β, the order and the area effects are unset are chosen from the data.
struct Model {
  std::optional<LossKind> loss;  ///< Unset: Poisson with an exposure, else Gaussian.
  std::optional<int> order;      ///< k in Δ^(k).
  std::optional<double> beta;
  double sparsity = 0;                 ///< α in α‖x‖₁.
  std::optional<double> area_effects;  ///< Their standard deviation; 0 is none.
  std::optional<double> beta_time;     ///< 0 fits each period alone. Unset: chosen from the data.
  int order_time = 1;
  double scale = 1;     ///< The Cauchy loss's a, or the residual beyond which Huber's is linear.
  double per = 100000;  ///< Rates are per this many people.
  std::optional<double> at_least{}, at_most{};  ///< Bounds on the trend, Fit::x.
};

/// One model that the automatic choice tried.
struct Candidate {
  int order = 0;
  double beta = 0;
  double area_effects = 0;
  double beta_time = 0;
  double score = 0;  ///< Estimated prediction error; lower is better.
};

struct Selection {
  std::string method;  ///< Empty when nothing was chosen from the data.
  std::vector<Candidate> curve;
};

/// The result. Each vector has one entry for each cell, with NaN where a value is undefined.
struct Fit {
  Model model;  ///< As fitted, with every field set.
  Summary solver;
  Selection selection;

  std::vector<double> x;  ///< The trend: the signal's own units, log risk or log odds ratio.
  std::vector<double> observed, filtered, residual;  ///< In the units of Signal::value.
  std::vector<AreaStatus> status;
  /// At order 1, a number from 1 shared by connected cells of one trend value (0 where unknown).
  std::vector<int> region;
  /// At higher orders, 1 where a nonzero penalty row is centred on the cell, else 0.
  std::vector<int> kink;
  std::vector<double> raw_rate, rate, risk;  ///< Empty without an exposure.

  double degrees_of_freedom = 0;
  double moran_data = 0, moran_residuals = 0;  ///< Moran's I; NaN where undefined.
  std::vector<std::string> warnings;
};

/// A value that the model cannot take. what() gives the cause, and the caller can name the place.
class CellError : public InputError {
 public:
  CellError(int area, int period, const std::string& cause)
      : InputError(cause), area_(area), period_(period) {}
  int area() const { return area_; }
  int period() const { return period_; }

 private:
  int area_;
  int period_;
};

/// Told, on the calling thread, how many of the automatic choice's fits are done.
using Progress = std::function<void(int done, int total)>;

/// Filters a signal on a graph. Throws InputError or CellError for input that cannot be used.
Fit trend_filter(const Graph& graph, const Signal& signal, const Model& model = {},
                 const Options& options = {}, const Progress& progress = {});

}  // namespace gsom
