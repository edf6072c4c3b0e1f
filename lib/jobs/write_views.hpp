#pragma once

#include <string>
#include <vector>

#include "io/files/outputs.hpp"
#include "jobs/mapped_study.hpp"
#include "view/view.hpp"

/// Pages, figures and QGIS styles. The writers take all of a run's output paths, and pick the ones
/// that concern them. Without a map they write nothing.
namespace gsom::jobs {

struct ViewRequest {
  view::Presentation presentation;  ///< But for its period.
  std::string period;               ///< The label of the one to show, FIRST..LAST or "all".
  std::string name;                 ///< The column of the areas' names.
  std::string outline;              ///< The column of the larger units.
  std::string group;                ///< The column of an estimate's groups.
  std::vector<std::string> zooms;   ///< Each COLUMN=VALUE.
  bool no_style = false;
  bool has_own_periods = false;  ///< The result's periods are not those of the data.
};

/// Whether `path` ends in .html or .htm.
bool is_page(const std::string& path);
/// Whether `path` is a page, or ends in .svg, .png or .pdf.
bool is_view(const std::string& path);

/// A page is made to be passed on, so it names the inputs but not where they are kept.
Notes without_folders(Notes notes, const io::Outputs& outputs);

/// Throws, before the work starts, for a column, a value or a period that does not exist.
void check_views(const ViewRequest& request, const MappedStudy& study);

void write_result_views(io::Outputs& outputs, const std::vector<std::string>& paths,
                        const ViewRequest& request, const MappedStudy& study,
                        const ResultTable& results, Notes& notes);

void write_graph_views(io::Outputs& outputs, const std::vector<std::string>& paths,
                       const ViewRequest& request, const MappedStudy& study, Notes& notes);

}  // namespace gsom::jobs
