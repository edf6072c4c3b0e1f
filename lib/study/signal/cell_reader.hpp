#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/cells/numbers.hpp"
#include "study/request.hpp"
#include "study/signal/timeline.hpp"
#include "study/sums/cell_table.hpp"

namespace gsom::study {

/// The table cell that a number was read from. It points into the sources.
struct CellOrigin {
  const Source* source = nullptr;  ///< Null where no row had the area.
  const Column* column = nullptr;
  int row = 0;

  const std::string& text() const { return column->cells[row]; }
  /// "cases.csv, line 7, column 'cases'".
  std::string place() const;
};

/// The origins of many cells, in a third of the memory that a CellOrigin for each would take.
class CellOrigins {
 public:
  CellOrigins() = default;
  CellOrigins(const std::vector<TimedColumn>& columns, std::size_t cells);

  /// `column` is a position in the constructor's list.
  void set(std::size_t at, int column, int row) { cells_[at] = {column, row}; }
  CellOrigin operator[](std::size_t at) const;
  std::size_t size() const { return cells_.size(); }
  bool empty() const { return cells_.empty(); }
  /// Those at these positions; one past the end gives none.
  CellOrigins picked(const std::vector<std::size_t>& positions) const;
  void drop_first(std::size_t cells) { cells_.erase(cells_.begin(), cells_.begin() + cells); }

 private:
  std::vector<CellOrigin> columns_;
  std::vector<std::pair<int, int>> cells_;
};

/// Numbers, and the first row that each came from. Sums over dates have no origins.
struct Gathered : CellTable {
  CellOrigins origins;
};

/// Reads the cells of some columns as numbers, with the decimal mark that each table shows.
class CellReader {
 public:
  CellReader(const std::vector<TimedColumn>& columns, Quantity quantity, CellCodes codes,
             const Spelling& format, Notices& notices);

  /// Decides whether "<5" starts at 0, or at 1 because its table also shows zeros, and says so.
  void settle_small_counts(const std::vector<TimedColumn>& columns, Notices& notices);

  /// Unset for text that is no number and no code.
  std::optional<CellValue> parse(const CellOrigin& origin) const;
  /// Throws InputError for that, and for a percentage among counts. `id` is the row's area.
  CellValue read(const CellOrigin& origin, const std::string& id) const;

 private:
  Quantity quantity_;
  CellCodes codes_;
  std::map<const Source*, DecimalMark> marks_;
  std::set<const Source*> showing_zeros_;
};

bool same_cell_value(const CellValue& a, const CellValue& b);

}  // namespace gsom::study
