#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/result_table.hpp"

namespace gsom::view {

/// Null if there is none of that name.
const Listing* find_listing(const ResultTable& table, std::string_view name);

/// A listing's column, as a page and a figure print it.
struct PrintedColumn {
  std::string name, heading;
  std::vector<std::string> cells;
  bool is_text = false;
};

/// Columns with nothing in them are left out. The clusters gain one that says which are
/// significant.
std::vector<PrintedColumn> printed(const Listing& listing, const ResultTable& table);

}  // namespace gsom::view
