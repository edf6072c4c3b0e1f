#pragma once

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "base/notice.hpp"
#include "study/sums/cell_table.hpp"

namespace gsom::study {

/// Adds rows into the cells of a table. Ranges add too, and a sum with a missing part is missing.
class CountSums {
 public:
  explicit CountSums(CellTable& table) : table_(table), has_number_(table.cells.size()) {}

  void add(std::size_t at, const CellValue& row, std::int64_t copies = 1);
  /// Warns of the sums that a missing part has spoiled.
  void finish(Notices& notices) const;

 private:
  CellTable& table_;
  std::vector<bool> has_number_;
};

/// Gathers populations or expected counts from several rows a cell. The rows may each be a part of
/// the area, or may each repeat its whole population.
class ExposureSums {
 public:
  /// `name` is "population" or "expected count".
  ExposureSums(CellTable& table, std::string name)
      : table_(table), name_(std::move(name)), rows_(table.cells.size()) {}

  void add(std::size_t at, double number, std::int64_t copies = 1);

  /// For rows of one period: takes a number once if all of a cell's rows have it, and else adds
  /// them. Returns whether any were added.
  bool finish_parts(Notices& notices);
  /// For rows of several dates. People are the same from day to day, so nearly equal numbers give
  /// their mean. Tests and expected counts are new each day, so they are added.
  void finish_dates(bool always_add, Notices& notices);

 private:
  struct Rows {
    double sum = 0, least = std::numeric_limits<double>::infinity(), most = 0;
    std::int64_t numbers = 0;
    bool blank = false;
  };
  static double added(const Rows& rows) { return rows.blank ? CellValue{}.value : rows.sum; }

  CellTable& table_;
  std::string name_;
  std::vector<Rows> rows_;
};

/// Adds each period of `dates` into the one that `period_of_date` gives it. Of running totals, it
/// takes the last.
CellTable add_into_periods(const CellTable& dates, const std::vector<int>& period_of_date,
                           int periods, bool cumulative, Notices& notices);

/// The same for populations and the like, by ExposureSums::finish_dates(). A date may serve several
/// periods, as a year's population serves its weeks.
CellTable exposures_in_periods(const CellTable& dates,
                               const std::vector<std::vector<int>>& dates_of_period,
                               const std::string& name, bool always_add, Notices& notices);

/// Throws InputError if a negative count is a code such as -999, which would pass unseen in a sum.
/// Others are let through, for some lists take a case back with a row of -1. `place` starts the
/// message.
void refuse_code_in_sum(double count, const std::string& place, int area);

/// Gives a cell with no population that of the nearest earlier period, or else the first later one.
void fill_from_other_periods(CellTable& populations);

}  // namespace gsom::study
