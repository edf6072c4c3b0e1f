#include "view/theme/derived.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "view/theme/standings.hpp"

namespace gsom::view::derived {
namespace {

template <class ValueAt>
ResultColumn column_of(const std::string& name, std::size_t cells, ValueAt value_at) {
  ResultColumn column{name, ResultColumn::Type::real, "", "", std::vector<double>(cells)};
  for (std::size_t cell = 0; cell < cells; ++cell) column.numbers[cell] = value_at(cell);
  return column;
}

/// A verdict is null both where it is neither way and where there is no `chance` to judge by.
void add_verdicts(std::vector<ResultColumn>& columns, const std::string& name,
                  const ResultColumn* verdict, const std::string& upward_word,
                  const std::vector<double>& chance) {
  if (verdict == nullptr || chance.empty()) return;
  columns.push_back(column_of(name, chance.size(), [&](std::size_t cell) -> double {
    if (std::isnan(chance[cell])) return NAN;
    if (verdict->text(cell).empty()) return neither;
    return verdict->text(cell) == upward_word ? upward : downward;
  }));
  columns.back().levels = {"upward", "downward", "neither"};
}

void add_clusters(std::vector<ResultColumn>& columns, const ResultTable& table) {
  const std::vector<double>& p_values = table.numbers("cluster_p");
  if (p_values.empty()) return;
  const std::vector<Standing> standings = standings_of(table);
  columns.push_back(column_of(cluster_class, p_values.size(), [&](std::size_t cell) -> double {
    if (std::isnan(p_values[cell]) && standings[cell] == Standing::unknown) return NAN;
    if (std::isnan(p_values[cell])) return no_cluster;
    return is_significant(p_values[cell], table) ? significant : not_significant;
  }));
  const std::vector<double>& observed = table.numbers("observed");
  const std::vector<double>& expected = table.numbers("expected");
  if (observed.empty() || expected.empty()) return;
  columns.push_back(column_of(observed_ratio, observed.size(), [&](std::size_t cell) {
    const double usual = expected[cell % expected.size()];
    return usual > 0 ? observed[cell] / usual : NAN;
  }));
}

/// One period of a column of `table`, under a new name. Nothing if there is no such column.
void add_period(std::vector<ResultColumn>& columns, const std::string& name,
                const ResultTable& table, const std::string& field, std::size_t period) {
  const std::vector<double>& numbers = table.numbers(field);
  if (numbers.empty()) return;
  const std::size_t areas = table.ids.size();
  columns.push_back(
      column_of(name, areas, [&](std::size_t area) { return numbers[period * areas + area]; }));
}

}  // namespace

std::string of_stratum(std::size_t stratum, const std::string& field) {
  return fmt::format("stratum_{}_{}", stratum + 1, field);
}

std::vector<ResultColumn> columns_of(const ResultTable& table) {
  std::vector<ResultColumn> columns;
  if (is_indirectly_standardised(table)) {
    const std::vector<double>&observed = table.numbers("observed"), &rate = table.numbers("rate"),
          &fitted = table.numbers("filtered"), &crude = table.numbers("raw_rate");
    // `rate` is the fitted count times some factor, which this applies to the observed count.
    columns.push_back(column_of(standardised_rate, crude.size(), [&](std::size_t cell) {
      return crude[cell] > 0 ? observed[cell] * rate[cell] / fitted[cell] : crude[cell];
    }));
  }
  add_verdicts(columns, signal_class, table.find("signal"), "high", table.numbers("exceedance"));
  add_verdicts(columns, trend_class, table.find("trend"), "rising", table.numbers("rising"));
  add_clusters(columns, table);
  if (table.backtest && !table.backtest->periods.empty())
    add_period(columns, last_surprise, *table.backtest, "surprise",
               table.backtest->periods.size() - 1);
  for (std::size_t stratum = 0; table.strata && stratum < table.strata->periods.size(); ++stratum)
    for (const char* field : {"rate", "reliable"})
      add_period(columns, of_stratum(stratum, field), *table.strata, field, stratum);
  return columns;
}

bool is_indirectly_standardised(const ResultTable& table) {
  const auto has = [&](const char* name) { return table.find(name) != nullptr; };
  return table.facts.standard.empty() && table.facts.has_population &&
         std::ranges::all_of(std::array{"expected", "observed", "filtered", "raw_rate", "rate"},
                             has);
}

double significance_of(const ResultTable& table) {
  return 1 - table.facts.level.value_or(usual_level);
}

bool is_significant(double p_value, const ResultTable& table) {
  constexpr double rounding = 1e-12;  // 1 − 0.9 is a little less than 0.1.
  return p_value <= significance_of(table) + rounding;
}

}  // namespace gsom::view::derived
