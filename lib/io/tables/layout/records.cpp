#include "io/tables/layout/records.hpp"

#include <algorithm>
#include <iterator>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/tables/table_limits.hpp"

namespace gsom::io {

void check_table_size(const std::string& source, long long rows, long long columns) {
  if (columns > table_limits::columns) {
    fail("{} has more columns than the limit of {}.", source, table_limits::columns);
  }
  if (rows > table_limits::cells || rows * columns > table_limits::cells) {
    fail("{} has more cells than the limit of {}. Keep only the rows and columns that you need.",
         source, table_limits::cells);
  }
}

void Records::add_cell(std::string_view text) {
  check_table_size(source_, 1, std::ssize(open_row_) + 1);
  check_table_size(source_, cells_ + std::ssize(open_row_) + 1, 1);
  open_row_.emplace_back(words::trimmed(text));
}

void Records::end_row(int number) {
  constexpr long long largest_block = 1 << 20;  // So large that freeing one returns its pages.
  const auto size = std::ssize(open_row_);
  if (!std::ranges::all_of(open_row_, [](const std::string& cell) { return cell.empty(); })) {
    if (blocks_.empty() || blocks_.back().size() + size > blocks_.back().capacity())
      blocks_.emplace_back().reserve(std::min(cells_ + size, largest_block));
    std::vector<std::string>& block = blocks_.back();
    places_.push_back({static_cast<int>(blocks_.size()) - 1, static_cast<int>(block.size()),
                       static_cast<int>(size)});
    std::ranges::move(open_row_, std::back_inserter(block));
    numbers_.push_back(number);
    cells_ += size;
  }
  open_row_.clear();
}

void Records::forget_rows_before(int row) {
  for (int block = places_[row].block - 1; block >= 0 && !blocks_[block].empty(); --block)
    blocks_[block] = std::vector<std::string>();
}

}  // namespace gsom::io
