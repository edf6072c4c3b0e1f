#pragma once

#include <vector>

#include "view/figure/canvas.hpp"
#include "view/theme/listings.hpp"

namespace gsom::view {

/// The first rows of a listing, set as a table. With no columns it takes no room.
class ListingTable {
 public:
  ListingTable() = default;
  explicit ListingTable(std::vector<PrintedColumn> columns);

  double width() const;
  double height() const;
  void draw(Canvas& canvas, Point corner) const;

 private:
  std::vector<PrintedColumn> columns_;
  std::vector<double> widths_;
  std::size_t rows_ = 0, rows_left_out_ = 0;
};

}  // namespace gsom::view
