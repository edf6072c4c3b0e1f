#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gsom::io {

/// The nonzero entries of a Matrix Market file, from 0, with both triangles of a symmetric one.
struct MatrixEntries {
  struct Entry {
    int row;
    int column;
    double value;
  };
  int rows = 0;
  int columns = 0;
  std::vector<Entry> entries;
};

MatrixEntries parse_matrix_market(std::string_view text, const std::string& source);

}  // namespace gsom::io
