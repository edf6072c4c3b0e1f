#include "view/figure/listing_table.hpp"

#include <algorithm>
#include <numeric>

#include "view/figure/lettering.hpp"
#include "view/theme/text.hpp"

namespace gsom::view {
namespace {

constexpr double cell_text_size = 13, cell_height = 22, cell_gap = 12;
constexpr std::size_t most_rows = 20;

}  // namespace

ListingTable::ListingTable(std::vector<PrintedColumn> columns) : columns_(std::move(columns)) {
  if (columns_.empty()) return;
  rows_ = std::min(columns_[0].cells.size(), most_rows);
  rows_left_out_ = columns_[0].cells.size() - rows_;
  for (const PrintedColumn& column : columns_) {
    double widest = guessed_width(column.heading, cell_text_size);
    for (std::size_t row = 0; row < rows_; ++row)
      widest = std::max(widest, guessed_width(column.cells[row], cell_text_size));
    widths_.push_back(widest + cell_gap);
  }
}

double ListingTable::width() const { return std::accumulate(widths_.begin(), widths_.end(), 0.0); }

double ListingTable::height() const {
  return columns_.empty() ? 0 : cell_height * (rows_ + (rows_left_out_ > 0 ? 2.5 : 1.5));
}

void ListingTable::draw(Canvas& canvas, Point corner) const {
  if (columns_.empty()) return;
  const auto baseline = [&](std::size_t line) { return corner.y + cell_height * (line + 0.7); };
  const auto verdicts = std::ranges::find(columns_, "significant", &PrintedColumn::name);
  double right = corner.x - cell_gap / 2;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    right += widths_[i];
    canvas.text({right, baseline(0)}, columns_[i].heading, {cell_text_size, Align::right});
    for (std::size_t row = 0; row < rows_; ++row) {
      const bool faint = verdicts != columns_.end() && verdicts->cells[row] == "no";
      canvas.text({right, baseline(row + 1)}, columns_[i].cells[row],
                  {cell_text_size, Align::right, false, false, faint ? "#6e6e6e" : ink});
    }
  }
  for (const std::size_t line : {std::size_t{0}, std::size_t{1}, rows_ + 1}) {
    const double y = corner.y + cell_height * line;
    canvas.stroke({{{corner.x, y}, {corner.x + width(), y}}}, {ink, line == 1 ? 0.5 : 1});
  }
  if (rows_left_out_ > 0)
    canvas.text({corner.x, baseline(rows_ + 1)},
                "And " + counted(static_cast<std::int64_t>(rows_left_out_), "more", "more") + ".",
                {cell_text_size});
}

}  // namespace gsom::view
