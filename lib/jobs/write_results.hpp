#pragma once

#include <map>
#include <string>
#include <vector>

#include "jobs/write_views.hpp"

namespace gsom::jobs {

/// Where one of a run's further tables goes.
struct TableOutput {
  std::string flag;
  std::string path{};  ///< Empty if it is not wanted.
};

/// Where a result goes. Each path's extension sets its format.
struct OutputRequest {
  std::vector<std::string> paths;
  ViewRequest views;
  /// By the table's name. Each is a CSV file, but "groups" may be a map of their merged shapes.
  std::map<std::string, TableOutput> tables;
};

/// Throws UsageError for an unknown extension, or for one that needs a map when there is none.
void check_formats(const OutputRequest& request, bool has_map);

/// Throws, before the work starts, if the study cannot be written as asked.
void check_outputs(const OutputRequest& request, const MappedStudy& study);

/// A CSV file gets `rows`, which for a forecast has the backtest's too. The rest get `results`.
void write_results(io::Outputs& outputs, const OutputRequest& request, const MappedStudy& study,
                   const ResultTable& results, const ResultTable& rows, int threads, Notes& notes);

/// Writes the further table of this name, if it is wanted. `results` is the run's main table.
void write_table(io::Outputs& outputs, const OutputRequest& request, const MappedStudy& study,
                 const ResultTable& results, const std::string& name, const ResultTable& table,
                 int threads, Notes& notes);

}  // namespace gsom::jobs
