// A table's numbers, as assets/cells.js reads them. They are most of a page's bytes.

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/read_number.hpp"
#include "view/page/page_data.hpp"
#include "view/theme/derived.hpp"

namespace gsom::view {
namespace {

/// A series with more cells than this keeps fewer digits, and no column that others imply.
constexpr std::size_t most_cells_in_full = 20000;

/// Numbers cut to `digits` significant digits, which about halves their text. NaN becomes null.
Json rounded_json(const std::vector<double>& values, int digits) {
  Json numbers = Json::array();
  for (double value : values) {
    if (value == std::trunc(value) && std::abs(value) < 1e15) {
      numbers.push_back(static_cast<std::int64_t>(value));
      continue;
    }
    char text[32];
    const auto end =
        std::to_chars(text, text + sizeof text, value, std::chars_format::general, digits);
    read_number(text, end.ptr, value);
    numbers.push_back(value);
  }
  return numbers;
}

struct Precision {
  int of_measure, of_others;  ///< Significant digits.
  /// Significant digits would be spent on chances such as 1.2345e-87.
  int decimals_of_chances;
};

Precision full_precision(int digits) { return {digits, digits - 2, 6}; }
Precision brief_precision(int digits) { return {digits - 2, digits - 3, 4}; }

Json numbers_json(const ResultColumn& column, const Measure& measure, Precision precision) {
  if (column.name == "exceedance" || column.name == "rising") {
    const double steps = std::pow(10, precision.decimals_of_chances);
    std::vector<double> chances = column.numbers;
    for (double& chance : chances) chance = std::round(chance * steps) / steps;
    return rounded_json(chances, precision.decimals_of_chances);
  }
  const bool mapped = column.name == measure.observed || column.name == "observed" ||
                      column.name.starts_with(measure.fitted);
  return rounded_json(column.numbers, mapped ? precision.of_measure : precision.of_others);
}

/// One character for each cell: its level's digit, or a space for null.
std::string codes_of(const ResultColumn& column) {
  std::string codes;
  for (const double level : column.numbers)
    codes += std::isnan(level) ? ' ' : static_cast<char>('0' + static_cast<int>(level));
  return codes;
}

bool nearly_equal(double a, double b) {
  if (!std::isfinite(a) || !std::isfinite(b)) return std::isfinite(a) == std::isfinite(b);
  return std::abs(a - b) <= 1e-9 * std::abs(a);
}

/// The recipe "`source` times the exposure to this `power`, times a factor for each period", if
/// that gives every cell of `column`. Otherwise null.
Json as_multiple(const ResultTable& table, const ResultColumn& column, const std::string& source,
                 int power) {
  const std::vector<double>&numbers = table.numbers(source), &exposure = table.numbers("exposure");
  if (numbers.empty() || exposure.empty()) return nullptr;
  const auto product = [&](std::size_t cell) {
    return numbers[cell] * std::pow(exposure[cell % exposure.size()], power);
  };
  std::vector<double> factors(table.periods.size(), 0);
  for (std::size_t cell = 0; cell < numbers.size(); ++cell) {
    const double factor = column.numbers[cell] / product(cell);
    if (std::isnormal(factor)) factors[cell / table.ids.size()] = factor;
  }
  for (std::size_t cell = 0; cell < numbers.size(); ++cell) {
    if (!nearly_equal(column.numbers[cell], product(cell) * factors[cell / table.ids.size()]))
      return nullptr;
  }
  return {{"source", source}, {"power", power}, {"factors", factors}};
}

/// How the page can work the column out from others, or null.
Json recipe_for(const ResultTable& table, const ResultColumn& column) {
  const std::string& name = column.name;
  for (const std::string end : {"", "_lower", "_upper"}) {
    if (name == "filtered" + end) return as_multiple(table, column, "rate" + end, 1);
    if (name == "risk" + end) return as_multiple(table, column, "rate" + end, 0);
  }
  if (name == "raw_rate") return as_multiple(table, column, "observed", -1);
  const std::vector<double>&observed = table.numbers("observed"),
        &filtered = table.numbers("filtered");
  if (name != "residual" || observed.empty() || filtered.empty()) return nullptr;
  for (std::size_t cell = 0; cell < observed.size(); ++cell)
    if (!nearly_equal(column.numbers[cell], observed[cell] - filtered[cell])) return nullptr;
  return {{"source", "observed"}, {"minus", "filtered"}};
}

/// For one period alone, if it is the same in all.
Json exposure_json(const ResultTable& table) {
  std::vector<double> exposure = table.numbers("exposure");
  const std::size_t areas = table.ids.size();
  if (exposure.size() > areas &&
      std::equal(exposure.begin() + areas, exposure.end(), exposure.begin(), nearly_equal))
    exposure.resize(areas);
  return rounded_json(exposure, 7);
}

/// The columns that the page draws, but that its download leaves out, as the command's files do.
std::vector<ResultColumn> working_columns(const ResultTable& table) {
  std::vector<ResultColumn> columns = derived::columns_of(table);
  for (const ResultColumn& column : table.working)
    if (column.name.starts_with("forecast_") || column.name == "expected" ||
        column.name == "observed")
      columns.push_back(column);
  return columns;
}

}  // namespace

Json layer_json(const ResultTable& table, const Measure& measure, int digits) {
  const bool is_long =
      table.periods.size() > 1 && table.ids.size() * table.periods.size() > most_cells_in_full;
  const Precision precision = is_long ? brief_precision(digits) : full_precision(digits);
  Json json{{"columns", Json::array()}, {"ranges", Json::object()}};
  for (const ResultColumn& column : table.columns) {
    Json entry{{"name", column.name}, {"levels", column.levels}};
    if (!column.levels.empty())
      entry["codes"] = codes_of(column);
    else if (Json recipe = is_long ? recipe_for(table, column) : Json(); !recipe.is_null())
      entry["recipe"] = std::move(recipe);
    else
      entry["numbers"] = numbers_json(column, measure, precision);
    json["columns"].push_back(std::move(entry));
  }
  json["working"] = Json::array();
  for (const ResultColumn& column : working_columns(table)) {
    Json& entry = json["working"].emplace_back(Json{{"name", column.name}});
    if (column.levels.empty())
      entry["numbers"] = numbers_json(column, measure, precision);
    else
      entry["codes"] = codes_of(column);
  }
  json["workedDigits"] = precision.of_measure;
  json["exposure"] = exposure_json(table);

  std::string standings;
  for (const Standing cell : standings_of(table))
    standings += static_cast<char>('0' + static_cast<int>(cell));
  json["standings"] = std::move(standings);
  const std::vector<double>& least = table.numbers("suppressed_low");
  const std::vector<double>& most = table.numbers("suppressed_high");
  for (std::size_t cell = 0; cell < most.size(); ++cell)
    if (!std::isnan(most[cell])) json["ranges"][std::to_string(cell)] = {least[cell], most[cell]};
  return json;
}

Json step_json(const ResultTable& fit, const Measure& measure, int digits) {
  Json changed = Json::object();
  for (const ResultColumn& column : fit.columns)
    if (column.name != "observed" && column.name != "raw_rate")
      changed[column.name] = numbers_json(column, measure, full_precision(digits));
  return changed;
}

}  // namespace gsom::view
