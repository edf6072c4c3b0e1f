#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/notes.hpp"
#include "io/tables/table_options.hpp"

namespace gsom::io {

/// The rows of a text file or a sheet that are not blank, before any is known to be the header.
class Records {
 public:
  Records(std::string source, char separator) : source_(std::move(source)), separator_(separator) {}

  /// Both throw InputError past the limits.
  void add_cell(std::string_view text);
  void end_row(int number);

  const std::string& source() const { return source_; }
  char separator() const { return separator_; }  ///< 0 for a sheet.
  int rows() const { return static_cast<int>(numbers_.size()); }
  int number(int row) const { return numbers_[row]; }
  std::span<const std::string> operator[](int row) const {
    const Place& place = places_[row];
    return {blocks_[place.block].data() + place.start, static_cast<std::size_t>(place.size)};
  }
  std::string take(int row, int column) {
    return std::move(blocks_[places_[row].block][places_[row].start + column]);
  }
  /// Frees the memory of earlier rows, which must not be looked at again.
  void forget_rows_before(int row);

 private:
  std::string source_;
  char separator_;
  struct Place {
    int block, start, size;
  };
  /// In blocks, so that a table can take over the cells without the two ever being whole at once.
  std::vector<std::vector<std::string>> blocks_;
  std::vector<std::string> open_row_;
  std::vector<Place> places_;
  long long cells_ = 0;
  std::vector<int> numbers_;
};

/// Splits UTF-8 text at the separator that is given, declared by a "sep=" line, or fits best.
Records split_delimited(std::string_view text, const std::string& source,
                        const TableOptions& options);

/// Finds the header, and leaves out titles, footnotes and repeats of the header.
Table table_from_records(Records records, const TableOptions& options, Notes& notes);

/// Throws InputError if a table of this shape is past the limits.
void check_table_size(const std::string& source, long long rows, long long columns);

}  // namespace gsom::io
