#include "commands/image_job.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "gsom/operators.hpp"
#include "solver/constraints.hpp"

namespace gsom::cli {
namespace {

/// Costs add up, and the worst status and certificate stand for all.
void add_band_summary(Summary& total, const Summary& band) {
  for (Iteration step : band.history) {
    step.number += total.iterations;
    step.objective += total.objective;
    step.seconds += total.seconds;
    total.history.push_back(step);
  }
  if (total.status == Status::converged) total.status = band.status;
  total.iterations += band.iterations;
  total.objective += band.objective;
  total.gap = std::max(total.gap, band.gap);
  total.certificate = band.certificate;
  total.route = band.route;
  total.seconds += band.seconds;
  if (total.factorizations == 0) total.linear_solver = band.linear_solver;
  total.linear_seconds += band.linear_seconds;
  total.factorizations += band.factorizations;
  total.factor_entries = std::max(total.factor_entries, band.factor_entries);
  total.largest_block = std::max(total.largest_block, band.largest_block);
}

/// Whether the result passes the input's range at both ends, by as much again. Undoing a blur can
/// raise a speck that far, but only amplified noise swings both ways.
bool rings(const Vector& input, const Vector& result) {
  const double least = input.minCoeff(), most = input.maxCoeff(), range = most - least;
  return range > 0 && result.minCoeff() < least - range && result.maxCoeff() > most + range;
}

}  // namespace

void ImageJob::declare_files(Command& command, const std::string& input_help) {
  command.option("IN", "FILE", input, input_help, true);
  command.option("-o,--output", "FILE", paths_, ".png, .jpg or .tif; repeatable", true);
  command.option("--type", "NAME", type_,
                 "byte, uint16, int16, uint32, int32, float32 or float64 (default: the input's)");
  command.section("Model");
}

void ImageJob::declare_model(Command& command) {
  command.option("--order", "K", order, "1 (default): flat patches; 2: slopes; up to 8");
  declare_penalties(command, "The penalty's weight (default: from the noise)", false);
  command.option("--unit", "U", unit,
                 "The pixel value that the model calls 1, such as 255 (default: 1)");
  command.option("--at-least", "B", at_least_,
                 "The least value that a pixel may take, in units of --unit");
  command.option("--at-most", "B", at_most_, "The greatest");
  command.section("Records");
  declare_rest(command);
}

io::Outputs ImageJob::begin_image(const std::string& other_input) {
  if (order < 1 || order > limits::order)
    throw UsageError(fmt::format("--order is {}, but must be from 1 to {}.", order, limits::order));
  require_positive("--unit", unit);
  as_usage([&] { check_bounds(at_least_, at_most_); });
  if (!type_.empty() && !io::is_pixel_type(type_)) {
    throw UsageError(fmt::format(
        "--type is '{}', but must be byte, uint16, int16, uint32, int32, float32 or float64.",
        type_));
  }
  for (const std::string& path : paths_) {
    if (!io::is_raster_output(path))
      throw UsageError(fmt::format("-o {} must end in .png, .jpg or .tif.", path));
  }
  return begin({input, input + ".aux.xml", other_input}, paths_);
}

double ImageJob::noise_level(const io::Raster& image) const {
  double level = image.whole_numbers ? std::sqrt(1.0 / 12) : 0;
  for (const auto& band : image.bands) {
    const PixelGrid grid(image.rows, image.columns, band);
    if (grid.size() == 0) continue;
    const Vector values = grid.gather(band);
    level =
        std::max({level, grid.noise_level(values), 1e-5 * (values.maxCoeff() - values.minCoeff())});
  }
  return level > 0 ? level / unit : 1;
}

bool ImageJob::needs_only_products(const PixelGrid& grid, const DenseMatrix& kernel) {
  // A smaller image's factors take a second or two, and do not mind how wide the blur is.
  constexpr int most_pixels_to_factor = 64 * 64;
  // A wider blur leaves so little of the image that proximal steps crawl.
  constexpr int widest_kernel = 19;
  if (std::max(kernel.rows(), kernel.cols()) > widest_kernel) return false;
  const Options chosen = options();
  return order == 1 && beta > 0 && !at_least_ && !at_most_ && chosen.method == Method::gsom &&
         chosen.linear_method == LinearMethod::automatic && grid.size() > most_pixels_to_factor;
}

void ImageJob::default_beta(double at_order_one) {
  if (beta) return;
  beta_from_noise_ = true;
  // Each order makes the rows' entries about this much larger.
  beta = at_order_one / std::pow(2.2, order - 1);
  notes.notices.push_back(fmt::format("From the noise in {}, --beta is {:.4g}.", input, *beta));
}

Exit ImageJob::restore(const std::string& command, io::Raster image, const LossMaker& loss_for,
                       io::Outputs& outputs, std::vector<ReportField> fields) {
  for (const std::string& path : paths_) io::check_raster_output(image, path, type_);
  Summary total;
  std::optional<PixelGrid> grid;
  std::optional<Solver> solver;
  long long unknowns = 0;
  double largest_change = 0;
  bool ringing = false;
  for (int index = 0; index < std::ssize(image.bands); ++index) {
    std::vector<double>& band = image.bands[index];
    PixelGrid pixels(image.rows, image.columns, band);
    if (pixels.size() == 0) continue;
    if (pixels != grid) {
      grid = std::move(pixels);
      solver.emplace(difference_operator(grid->graph(), order), options());
      solver->set_bounds(Vector::Constant(grid->size(), at_least_.value_or(-HUGE_VAL)),
                         Vector::Constant(grid->size(), at_most_.value_or(HUGE_VAL)));
    }
    const Vector values = grid->gather(band) / unit;
    const Solution solution =
        solver->solve(*loss_for(index, *grid, values), beta.value(), sparsity);
    grid->scatter(solution.x * unit, band);
    add_band_summary(total, solution.summary);
    unknowns += grid->size();
    ringing = ringing || (beta_from_noise_ && rings(values, solution.x));
    largest_change = std::max(largest_change, unit * (solution.x - values).cwiseAbs().maxCoeff());
  }
  if (unknowns == 0) fail("No pixel of {} holds data: all are no-data or transparent.", input);
  if (image.whole_numbers && largest_change > 0 && largest_change < 0.5) {
    notes.warnings.push_back(fmt::format(
        "No pixel moved by half a level. --beta is in the units of {}; for values from 0 to 1 in "
        "an 8-bit image, give --unit 255.",
        input));
  }
  if (ringing) {
    notes.warnings.push_back(fmt::format(
        "The result swings far above and below the values of {}. Check that --kernel is the blur "
        "that it has, or give a larger --beta.",
        input));
  }

  for (const std::string& path : paths_) io::write_raster(image, path, type_, outputs, notes);
  fields.insert(fields.begin(), {{"/rows", image.rows},
                                 {"/columns", image.columns},
                                 {"/bands", std::ssize(image.bands)},
                                 {"/unknowns", unknowns}});
  fields.insert(fields.end(), {{"/model/order", order}, {"/model/unit", unit}});
  if (at_least_) fields.push_back({"/model/at_least", *at_least_});
  if (at_most_) fields.push_back({"/model/at_most", *at_most_});
  return finish(
      "image " + command, outputs, total, fields,
      fmt::format("Image: {} × {} pixels in {}; order {}, beta {:.6g}.", image.rows, image.columns,
                  words::counted(image.bands.size(), "band"), order, beta.value()));
}

}  // namespace gsom::cli
