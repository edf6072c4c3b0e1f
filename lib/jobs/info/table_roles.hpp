#pragma once

#include <string>
#include <vector>

#include "study/table/table.hpp"

/// What part each column of a table may play, by its name and its cells.
namespace gsom::jobs {

/// A column, or a run of them, that may hold the values. A lower doubt is surer.
struct ValueColumns {
  std::vector<const study::Column*> columns;
  double doubt = 0;
  bool counts = true;
};

/// The likeliest first. Populations, negatives, places and times are never among them.
std::vector<ValueColumns> likely_values(const study::Table& table);

/// Names for --time, the likeliest first.
std::vector<std::string> likely_times(const study::Table& table);

/// The columns, other than times and places, that sort the rows into a few groups.
std::vector<const study::Column*> grouping_columns(const study::Table& table);

/// Names for --population: the common start of columns that may each be a year or an age, and the
/// column that seems to have all of an area's people.
std::vector<std::string> likely_populations(const study::Table& table);

/// For a column of positives, the tests: a column, or POS+NEG. Empty if there are none.
std::string likely_trials(const study::Table& table, const study::Column& values);

/// How much a column's name, or a label, sounds like new cases. Lower is more.
double doubt_as_cases(const std::string& name);

bool sounds_cumulative(const std::string& name);

}  // namespace gsom::jobs
