#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "gsom/estimate.hpp"
#include "study/join/sources.hpp"
#include "study/request.hpp"
#include "study/signal/cell_reader.hpp"

/// From tables to what a model takes. The command, Python and R all come through here, and nothing
/// here knows of files.
namespace gsom::study {

/// The data of one run. It points into its own sources, so it can be moved but not copied.
struct Study {
  Study() = default;
  Study(Study&&) = default;
  Study& operator=(Study&&) = default;

  std::vector<std::string> ids;      ///< Of the areas. Those with none are numbered from 1.
  std::vector<std::string> periods;  ///< Their labels; empty without periods.
  /// Each period's place in time: its first day since 1970, or its own number. Empty if the labels
  /// do not say how far apart the periods are.
  std::vector<double> times;
  std::vector<std::string> groups;  ///< Empty, or each area's larger unit; empty text for none.
  Signal signal;
  std::vector<Covariate> covariates;
  std::string name;  ///< Of the values, for people.

  // Where that came from. These are empty for a study that was made of arrays.

  std::vector<Source> sources;
  TableJoin join;                 ///< Of the tables that hold the values, taken together.
  CellOrigins value_origins;      ///< Empty if rows were added up.
  CellOrigins companion_origins;  ///< Of the populations, expected counts or weights.
  bool looks_cumulative = false;
};

/// Fills in the rest of a study that has its `ids`, and `sources` that are joined to those.
void read_signal(Study& study, const Request& request, Notices& notices);

/// What a model said of a cell, with its area, its period and if possible its table and row.
Notice placed(const CellError& error, const Study& study);

/// Adds areas that have no data after the others.
void add_empty_areas(Study& study, const std::vector<std::string>& ids);

/// For each area, whether it has a value in some period.
std::vector<bool> areas_with_data(const Study& study);

/// Its position, which is 0 without periods. Views show it unless they are given another.
int last_period_with_data(const Study& study);

/// "1", "2" and so on.
std::vector<std::string> numbered_ids(int areas);

}  // namespace gsom::study
