#pragma once

#include <string>
#include <utility>
#include <vector>

#include "base/notice.hpp"
#include "model/spectra/spectral_run.hpp"
#include "runs/record.hpp"
#include "solver/constraints.hpp"

/// Each model as the command, Python and R call it: a study in, and result tables and a record out.
/// Whatever is added to a Run here reaches all three. They throw InputError, and CellError for a
/// value that study::placed() can then find.
namespace gsom::runs {

/// The name of a further table that a CSV file gets in place of the main one.
inline constexpr const char* rows_table = "rows";

struct Run {
  ResultTable table;  ///< With a row for each area in each period.
  /// Further tables, by name. Each has its own ids and periods.
  std::vector<std::pair<std::string, ResultTable>> tables;
  Record record;                     ///< But for the notices, which a front end has to word.
  std::vector<std::string> summary;  ///< Lines to print.
  bool converged = true;
};

Run run_estimate(const Graph& graph, const study::Study& study, const EstimateModel& model,
                 const Options& options, const Progress& progress, Notices& notices);

/// With `betas`, the middle of that path, and a column for each of its fits.
Run run_filter(const Graph& graph, const study::Study& study, const Model& model,
               const std::vector<double>& betas, const Options& options, const Progress& progress,
               Notices& notices);
/// The same path, as a whole run for each β.
std::vector<Run> run_filter_path(const Graph& graph, const study::Study& study, const Model& model,
                                 const std::vector<double>& betas, const Options& options,
                                 Notices& notices);

/// The study's areas are points on a line, at these positions. The table gains a working column
/// `position`.
Run run_curve(const std::vector<double>& positions, const study::Study& study, const Model& model,
              Monotone monotone, const Options& options, const Progress& progress,
              Notices& notices);

/// `for_page` adds what a page draws of the spectrum, which takes some time.
Run run_spectra(const Graph& graph, const study::Study& study, const SpectralRequest& request,
                bool for_page, Notices& notices);

/// The part that all runs share. It labels the table, and begins the record and the summary.
Run begin_run(const std::string& command, const Graph& graph, const study::Study& study,
              ResultTable table);
/// Passes on what a model said, less what the study has said already with a table's row.
void pass_on(Notices said, const study::Study& study, Notices& notices);

}  // namespace gsom::runs
