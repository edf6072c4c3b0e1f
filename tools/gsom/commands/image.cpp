
#include <cmath>
#include <memory>

#include "base/fail.hpp"
#include "base/read_number.hpp"
#include "commands/commands.hpp"
#include "commands/image_job.hpp"
#include "io/arrays/number_files.hpp"
#include "model/problems/blur.hpp"

namespace gsom::cli {
namespace {

struct DenoiseCommand {
  ImageJob job;
  std::string loss = "gaussian";
  std::optional<double> scale;

  Exit run() {
    const bool cauchy = loss == "cauchy";
    const bool huber = loss == "huber";
    if (!cauchy && !huber && loss != "gaussian")
      throw UsageError(fmt::format("--loss is '{}', but must be gaussian, huber or cauchy.", loss));
    if (scale && !cauchy && !huber) throw UsageError("--scale goes with --loss cauchy or huber.");
    require_positive("--scale", scale.value_or(1));
    io::Outputs outputs = job.begin_image("");
    if (cauchy) check_solver_for_cauchy(job.options());
    io::Raster image = io::read_raster(job.input, job.notes);

    std::vector<ReportField> fields{{"/model/loss", loss}};
    if ((cauchy || huber) && !scale) {
      // At this many deviations, Huber's loss is 95 % as efficient as the Gaussian on normal noise.
      constexpr double usual_threshold = 1.345;
      const double noise = job.noise_level(image);
      scale = cauchy ? noise * noise : usual_threshold * noise;
      job.notes.notices.push_back(
          fmt::format("From the noise in {}, --scale is {:.4g}.", job.input, *scale));
    }
    if (scale) fields.push_back({"/model/scale", *scale});
    if (!job.beta) {
      // Cauchy's loss pulls with at most 1/√a, and Huber's with at most its scale, so four
      // neighbours can then overrule any one pixel.
      job.default_beta(!scale   ? 0.7 * job.noise_level(image)
                       : cauchy ? 0.5 / std::sqrt(*scale)
                                : 0.5 * *scale);
    }
    const auto loss_for = [&](int, const PixelGrid&, const Vector& y) {
      return make_loss(loss, {.signal = y, .scale = scale});
    };
    return job.restore("denoise", std::move(image), loss_for, outputs, fields);
  }
};

template <class Number>
bool parse_flag_number(std::string_view text, Number& value) {
  const auto [end, error] = read_number(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size();
}

bool holds_text_numbers(const std::string& path) {
  const std::string extension = io::extension_of(path);
  return extension == ".csv" || extension == ".txt" || extension == ".tsv" || extension == ".mtx" ||
         io::is_stream(path);
}

DenseMatrix kernel_from_image(const std::string& path, Notes& notes) {
  const io::Raster image = io::read_raster(path, notes);
  if (std::ranges::count(image.bands, image.bands[0]) < std::ssize(image.bands) &&
      image.bands.size() > 1)
    fail("{} has {} bands that differ, where a grey kernel was expected.", path,
         image.bands.size());
  const Eigen::Map<const DenseMatrix> stored(image.bands[0].data(), image.columns, image.rows);
  const DenseMatrix kernel = stored.array().isNaN().select(0, stored).transpose();
  if (kernel.sum() <= 0)
    fail("{} sums to {}, where a positive kernel was expected.", path, kernel.sum());
  return kernel / kernel.sum();
}

DenseMatrix kernel_named(const std::string& name, Notes& notes) {
  const std::string_view size = std::string_view(name).substr(name.find(':') + 1);
  if (name.starts_with("gaussian:") || name == "gaussian") {
    if (double sd = 0; parse_flag_number(size, sd) && sd > 0 && sd <= 50)
      return gaussian_kernel(sd);
    throw UsageError("--kernel gaussian:SD needs an SD above 0 and up to 50 pixels.");
  }
  if (name.starts_with("box:") || name == "box") {
    if (int side = 0; parse_flag_number(size, side) && side >= 1 && side <= 301)
      return box_kernel(side);
    throw UsageError("--kernel box:N needs a whole N from 1 to 301 pixels.");
  }
  if (!holds_text_numbers(name)) return kernel_from_image(name, notes);
  DenseMatrix kernel = io::read_number_rows(name, io::Gaps::refused, notes);
  if (kernel.isZero(0)) fail("The kernel in {} is all zeros.", name);
  if (std::abs(kernel.sum() - 1) > 0.01) {
    notes.warnings.push_back(
        fmt::format("The kernel in {} sums to {:.4g}, not 1, so the result's brightness will "
                    "differ from the input's.",
                    name, kernel.sum()));
  }
  return kernel;
}

struct DeconvolveCommand {
  ImageJob job;
  std::string kernel_name, matrix_path, shape;

  Exit with_kernel(io::Outputs& outputs) {
    const DenseMatrix kernel = kernel_named(kernel_name, job.notes);
    io::Raster image = io::read_raster(job.input, job.notes);
    if (!job.beta) job.default_beta(0.4 * kernel.norm() * job.noise_level(image));
    const auto loss_for = [&](int, const PixelGrid& grid, const Vector& y) {
      if (job.needs_only_products(grid, kernel))
        return regression_loss(blur_operator(grid, kernel), gaussian_loss(y));
      return least_squares_loss(grid.convolution(kernel), y);
    };
    return job.restore("deconvolve", std::move(image), loss_for, outputs,
                       {{"/model/loss", "least-squares"}, {"/model/kernel", kernel_name}});
  }

  io::Raster read_measurements() {
    if (!holds_text_numbers(job.input)) return io::read_raster(job.input, job.notes);
    const Vector y = io::read_vector(job.input, io::Gaps::refused, job.notes);
    return io::plain_raster(static_cast<int>(y.size()), 1, {{y.begin(), y.end()}});
  }

  /// The image to solve for, which is like the input if that has a pixel for each column of A.
  io::Raster canvas_for(const io::Raster& measured, int pixels) const {
    int rows = measured.rows, columns = measured.columns;
    if (!shape.empty()) {
      const std::string_view text = shape;
      const std::size_t cross = text.find('x');
      if (cross == text.npos || !parse_flag_number(text.substr(0, cross), rows) ||
          !parse_flag_number(text.substr(cross + 1), columns) || rows < 1 || columns < 1) {
        throw UsageError(fmt::format("--shape is '{}', but must be like 48x64.", shape));
      }
    } else if (rows * columns != pixels || holds_text_numbers(job.input)) {
      rows = columns = std::max(1, static_cast<int>(std::sqrt(pixels)));
    }
    if (std::int64_t{rows} * columns != pixels) {
      fail(
          "{} has {} columns, where an image of {} × {} has {} pixels. Give its size with --shape.",
          matrix_path, pixels, rows, columns, std::int64_t{rows} * columns);
    }
    if (rows == measured.rows && columns == measured.columns) return measured;
    return io::plain_raster(rows, columns, {measured.bands.size(), std::vector<double>(pixels)});
  }

  Exit with_matrix(io::Outputs& outputs) {
    const io::Raster measured = read_measurements();
    const int count = measured.rows * measured.columns;
    for (const auto& band : measured.bands) {
      if (const int known = PixelGrid(measured.rows, measured.columns, band).size();
          known < count) {
        fail("{} has data in {} of its {} pixels, where --matrix needs all. --kernel takes gaps.",
             job.input, known, count);
      }
    }
    DesignMatrix a(matrix_path, job.options());
    if (a.rows() != count) {
      fail("{} is {} × {}, where {} rows were expected, one for each value in {}.", matrix_path,
           a.rows(), a.columns(), count, job.input);
    }
    const auto loss_for = [&](int band, const PixelGrid&, const Vector&) {
      const Eigen::Map<const Vector> y(measured.bands[band].data(), count);
      return make_loss("least-squares", {.signal = y / job.unit,
                                         .matrix = a.take(band + 1 == std::ssize(measured.bands))});
    };
    return job.restore("deconvolve", canvas_for(measured, a.columns()), loss_for, outputs,
                       {{"/model/loss", "least-squares"}, {"/model/matrix", matrix_path}});
  }

  Exit run() {
    if (kernel_name.empty() == matrix_path.empty())
      throw UsageError("Give the blur with either --kernel or --matrix.");
    if (matrix_path.empty() && !shape.empty()) throw UsageError("--shape goes with --matrix.");
    if (!matrix_path.empty() && !job.beta) throw UsageError("--matrix needs --beta.");
    io::Outputs outputs = job.begin_image(kernel_name + matrix_path);
    return matrix_path.empty() ? with_kernel(outputs) : with_matrix(outputs);
  }
};

void add_denoise(Command& image) {
  Command command =
      image.subcommand("denoise", "Remove noise and keep edges",
                       "  gsom image denoise noisy.png -o clean.png\n"
                       "  gsom image denoise dem.tif --order 2 --beta 1.5 -o smooth.tif\n"
                       "  gsom image denoise specks.png --loss cauchy --unit 255 --scale 0.3 "
                       "--beta 0.5 -o clean.png");
  const auto state = std::make_shared<DenoiseCommand>();
  state->job.declare_files(command, "A PNG, JPEG or GeoTIFF image");
  command.option("--loss", "NAME", state->loss, "gaussian (default), huber or cauchy");
  command.option("--scale", "A", state->scale,
                 "huber: the residual beyond which it is linear; cauchy: a in log(a + r^2) "
                 "(default: from the noise)");
  state->job.declare_model(command);
  command.run([state] { return state->run(); });
}

void add_deconvolve(Command& image) {
  Command command = image.subcommand(
      "deconvolve", "Undo a known blur, or recover an image from linear measurements",
      "  gsom image deconvolve blurred.png --kernel gaussian:1 -o sharp.png\n"
      "  gsom image deconvolve y.csv --matrix A.mtx --shape 77x77 --beta 0.1 --sparsity 0.01 -o "
      "x.tif");
  const auto state = std::make_shared<DeconvolveCommand>();
  state->job.declare_files(command, "An image; with --matrix, also a .csv of one number a line");
  command.option("--kernel", "KERNEL", state->kernel_name,
                 "gaussian:SD, box:N, a .csv or .txt of weights, or an image");
  command.option("--matrix", "FILE", state->matrix_path,
                 "A in Matrix Market format, with a column for each pixel, row by row");
  command.option("--shape", "ROWSxCOLUMNS", state->shape,
                 "With --matrix: the result's size (default: the input's, or square)");
  state->job.declare_model(command);
  command.run([state] { return state->run(); });
}

}  // namespace

void add_image(Command& root) {
  Command image =
      root.subcommand("image", "Denoise or deconvolve an image or a raster",
                      "  gsom image denoise noisy.png -o clean.png\n"
                      "  gsom image deconvolve blurred.png --kernel box:3 -o sharp.png");
  add_denoise(image);
  add_deconvolve(image);
}

}  // namespace gsom::cli
