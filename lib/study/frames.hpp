#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "study/study.hpp"

/// From data frames to a study, for Python and R. A language only has to turn a column into a
/// Column.
namespace gsom::study {

/// A data frame, whose columns are converted only if they are needed.
struct Frame {
  std::string name;  ///< For messages, and for TABLE:COLUMN.
  int rows = 0;
  std::vector<std::string> columns;
  std::function<Column(int)> read;  ///< The column at this position.
};

/// The data of one call, and what can only be asked of data frames.
struct Frames {
  Frame areas;
  bool is_map = true;
  std::optional<Column> row_labels;  ///< Of `areas`. They are the ids, unless a column is chosen.
  std::string id;
  std::vector<Frame> tables;
  std::vector<std::pair<std::string, std::string>> renames;
  /// The column of upper bounds on the values, or one for each of their columns.
  std::vector<std::string> upper;
  /// A name in the request may stand for a list of columns, one for each of its listed periods.
  std::vector<std::pair<std::string, std::vector<std::string>>> lists;
  std::optional<Frame> standard, crosswalk;
  bool by_stratum = false;  ///< As in Request.
};

struct FrameStudy {
  Study study;
  std::string id_name;  ///< The column that gave the ids; empty if none did.
  /// For each row of the areas' frame; -1 for one that `where` left out.
  std::vector<int> area_of_row;
  /// Likewise, if that frame has the values and their periods in its rows; else empty.
  std::vector<int> period_of_row;
};

/// `request` has the user's settings. With `loss` unset, the data imply one. If this throws
/// InputError, `made` has the ids of any areas that the error or the notices speak of.
void read_frames(const Frames& frames, Request request, std::optional<LossKind> loss,
                 FrameStudy& made, Notices& notices);

/// How a package speaks of a study: with the settings for tables, if it was read from some.
Wording package_wording(Wording::Style style, bool has_tables);

}  // namespace gsom::study
