#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "commands/problem_job.hpp"
#include "io/rasters/raster.hpp"
#include "model/problems/pixel_grid.hpp"

namespace gsom::cli {

/// What `image denoise` and `image deconvolve` share: each band is solved for on its own.
class ImageJob : public ProblemJob {
 public:
  std::string input;
  int order = 1;
  double unit = 1;

  void declare_files(Command& command, const std::string& input_help);
  void declare_model(Command& command);

  io::Outputs begin_image(const std::string& other_input);
  /// The image's noise in the model's units, and no less than what rounding or its range implies.
  double noise_level(const io::Raster& image) const;
  /// Unless --beta was given, sets it to `at_order_one`, scaled to the order's rows.
  void default_beta(double at_order_one);
  /// Whether the solver can take its proximal route, which needs no entries of a blur.
  bool needs_only_products(const PixelGrid& grid, const DenseMatrix& kernel);

  /// `loss_for` gets the band's number, its pixels and their values in the model's units.
  using LossMaker = std::function<std::unique_ptr<Loss>(int, const PixelGrid&, const Vector&)>;
  /// Replaces each band by its solution, writes the image and finishes.
  Exit restore(const std::string& command, io::Raster image, const LossMaker& loss_for,
               io::Outputs& outputs, std::vector<ReportField> fields);

 private:
  std::vector<std::string> paths_;
  std::string type_;
  std::optional<double> at_least_, at_most_;
  bool beta_from_noise_ = false;
};

}  // namespace gsom::cli
