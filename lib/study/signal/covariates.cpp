#include "study/signal/covariates.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/words.hpp"
#include "study/cells/cell_values.hpp"
#include "study/cells/numbers.hpp"
#include "study/messages.hpp"
#include "study/signal/gather.hpp"
#include "study/signal/timeline.hpp"

namespace gsom::study {
namespace {

class CovariateReader {
 public:
  CovariateReader(std::vector<SourceColumn> columns, const std::vector<std::string>& ids,
                  const Request& request, bool as_labels)
      : columns_(std::move(columns)),
        as_labels_(as_labels),
        ids_(ids),
        request_(request),
        codes_{request.codes.missing, {}} {}

  Covariate read(const std::vector<std::string>& periods, Notices& notices) {
    std::vector<std::vector<int>> period_of;
    bool timed = false;
    for (const SourceColumn& own : columns_) {
      period_of.push_back(periods_of_column(own, periods));
      timed = timed || !period_of.back().empty();
    }
    const int spans = timed ? static_cast<int>(periods.size()) : 1;
    origins_.resize(spans * ids_.size());
    covariate_.name = columns_[0].spread ? columns_[0].spread->name : columns_[0].column->name;
    has_row_.resize(origins_.size());
    numeric_ = !as_labels_ && !columns_[0].column->categorical && mostly_numbers();
    if (numeric_) {
      covariate_.numbers.assign(origins_.size(), std::nan(""));
    } else {
      covariate_.categories.resize(origins_.size());
    }

    for (std::size_t k = 0; k < columns_.size(); ++k) {
      const Source* source = columns_[k].source;
      const Column* column = columns_[k].column;
      if (numeric_) {
        mark_ = request_.format.decimal
                    ? *request_.format.decimal
                    : decimal_mark_of(source->table, {&column, 1}, Quantity::measure, notices);
      }
      for (const int row : source->rows) {
        const int area = source->area_of[row];
        if (area < 0) continue;
        const bool blank = is_blank(column->cells[row]);
        const bool lasting = period_of[k].empty();
        const int first = lasting ? 0 : period_of[k][row], end = lasting ? spans : first + 1;
        for (int period = first; period >= 0 && period < end; ++period) {
          has_row_[period * ids_.size() + area] = true;
          if (!blank) take({source, column, row}, period * ids_.size() + area);
        }
      }
    }
    fill_where_constant(covariate_.numbers);
    fill_where_constant(covariate_.categories);
    return std::move(covariate_);
  }

 private:
  /// For each row; empty if the column holds for all periods.
  std::vector<int> periods_of_column(const SourceColumn& own,
                                     const std::vector<std::string>& periods) const {
    if (periods.empty()) return {};
    if (!TimedColumn{own}.is_one_period()) return periods_of_rows(*own.source, periods, request_);
    const auto period = std::ranges::find(periods, own.label);
    return std::vector<int>(own.source->table.rows(),
                            period == periods.end() ? -1 : period - periods.begin());
  }

  /// What is the same in all of an area's rows also holds in the periods for which it has none.
  template <class Value>
  void fill_where_constant(std::vector<Value>& values) const {
    for (std::size_t area = 0; area < ids_.size() && !values.empty(); ++area) {
      const Value* only = nullptr;
      bool constant = true;
      for (std::size_t at = area; at < values.size(); at += ids_.size()) {
        if (origins_[at].source == nullptr) continue;
        constant = constant && (only == nullptr || *only == values[at]);
        only = &values[at];
      }
      for (std::size_t at = area; only && constant && at < values.size(); at += ids_.size()) {
        if (!has_row_[at]) values[at] = *only;
      }
    }
  }
  bool is_blank(const std::string& text) const {
    // Among categories, "None" is one of them.
    if (!numeric_ && words::lower(text) == "none")
      return std::ranges::count(codes_.missing, text) > 0;
    const auto cell = parse_cell_value(text, mark_, codes_);
    return cell && std::isnan(cell->value);
  }

  bool mostly_numbers() const {
    int lead = 0;
    for (const SourceColumn& own : columns_) {
      for (const int row : own.source->rows) {
        const std::string& text = own.column->cells[row];
        if (own.source->area_of[row] >= 0 && !is_blank(text)) lead += spells_number(text) ? 1 : -1;
      }
    }
    return lead >= 0;
  }

  double number_at(const CellOrigin& origin, const std::string& id) const {
    if (!origin.column->numbers.empty()) return origin.column->numbers[origin.row];
    const auto cell = parse_cell_value(
        origin.text(), origin.column->is_typed(origin.row) ? DecimalMark::point : mark_, codes_);
    if (!cell || cell->upper > cell->value) {
      fail(
          "{}: {} is not a number (area {}), as most of this covariate is. If it means no data, "
          "give `missing=CODE`.",
          origin.place(), words::shown(origin.text()), words::shown(id));
    }
    return cell->value;
  }

  void take(const CellOrigin& origin, std::size_t at) {
    const std::string& id = ids_[at % ids_.size()];
    bool differs = false;
    if (numeric_) {
      const double number = number_at(origin, id);
      if (std::isnan(number)) return;
      differs = std::exchange(covariate_.numbers[at], number) != number;
    } else {
      const std::string category(words::trimmed(origin.text()));
      differs = std::exchange(covariate_.categories[at], category) != category;
    }
    const CellOrigin earlier = std::exchange(origins_[at], origin);
    if (earlier.source == nullptr || !differs) return;
    fail(
        "{} has {} for the area {}, but {} has {}. {} needs one value for each area{}: keep one "
        "row with `where`, or put it in a table of its own.",
        origin.place(), words::shown(origin.text()), words::shown(id), earlier.place(),
        words::shown(earlier.text()), as_labels_ ? "That column" : "A covariate",
        as_labels_ ? "" : ", or for each area and period");
  }

  std::vector<SourceColumn> columns_;
  bool as_labels_;
  const std::vector<std::string>& ids_;
  const Request& request_;
  CellCodes codes_;
  bool numeric_ = false;
  DecimalMark mark_ = DecimalMark::point;
  std::vector<CellOrigin> origins_;
  std::vector<bool> has_row_;
  Covariate covariate_;
};

}  // namespace

Covariate read_covariate(const std::vector<SourceColumn>& columns,
                         const std::vector<std::string>& ids,
                         const std::vector<std::string>& periods, const Request& request,
                         Notices& notices) {
  if (columns.empty()) fail("`covariate` needs the name of a column.");
  return CovariateReader(columns, ids, request, false).read(periods, notices);
}

std::vector<std::string> read_area_labels(const std::vector<SourceColumn>& columns,
                                          const std::vector<std::string>& ids,
                                          const Request& request) {
  if (columns.empty()) return {};
  Notices none;
  return CovariateReader(columns, ids, request, true).read({}, none).categories;
}

}  // namespace gsom::study
