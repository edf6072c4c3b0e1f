#include "model/posterior/strata/strata_tables.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "model/result_parts.hpp"

namespace gsom {
namespace {

/// The fields of the cells from `first` on.
ResultTable stratum_fields(const Estimate& cells, const Signal& signal, std::ptrdiff_t first) {
  const auto rest = [&](const auto& values) {
    return std::vector(values.begin() + first, values.end());
  };
  const std::string per = rate_unit(signal, cells.model.per);
  ResultTable table;
  table.add("observed", "Observed", rest(cells.observed));
  table.add("population", "Population", rest(signal.strata.population));
  table.add("filtered", "Estimate", rest(cells.filtered));
  table.columns.push_back(status_column(rest(cells.status)));
  table.add("raw_rate", "Observed rate", rest(cells.raw_rate), per);
  table.add("rate", "Estimated rate", rest(cells.rate), per);
  table.add("rate_lower", "Estimated rate, lower limit", rest(cells.rate_lower), per);
  table.add("rate_upper", "Estimated rate, upper limit", rest(cells.rate_upper), per);
  return table;
}

/// The user's name for a column, made safe for a header and unlike the table's other names.
std::string field_name_for(std::string name, const ResultTable& table) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter > '~';
  };
  std::ranges::replace_if(
      name, [&](char letter) { return !is_plain(letter); }, '_');
  while (name.empty() || name == "id" || name == "time" || table.find(name) != nullptr)
    name += "_stratum";
  return name;
}

}  // namespace

ResultTable table_of_strata(const Estimate& estimate, const Signal& signal, const Labels& labels) {
  const StratumCounts& counts = signal.strata;
  const std::size_t strata = counts.size(), areas = estimate.filtered.size() / signal.periods;
  ResultTable table = stratum_fields(*estimate.strata, signal, 0);
  table.periods = labels.periods;
  for (std::size_t stratum = 0; stratum < strata; ++stratum)
    table.ids.insert(table.ids.end(), labels.ids.begin(), labels.ids.end());
  for (std::ptrdiff_t place = 0; const StratumFactor& factor : counts.factors) {
    ResultColumn column{
        field_name_for(factor.name, table), ResultColumn::Type::text, "", factor.name, {}};
    std::vector<double> codes;
    for (const std::string& label : factor.labels) {
      const auto code = std::ranges::find(column.levels, label) - column.levels.begin();
      if (code == std::ssize(column.levels)) column.levels.push_back(label);
      codes.push_back(static_cast<double>(code));
    }
    for (std::size_t cell = 0; cell < counts.value.size(); ++cell)
      column.numbers.push_back(codes[cell / areas % strata]);
    table.columns.insert(table.columns.begin() + place++, std::move(column));
  }
  return table;
}

ResultTable last_period_by_stratum(const Estimate& estimate, const Signal& signal,
                                   const Labels& labels, const ResultFacts& facts) {
  const StratumCounts& counts = signal.strata;
  const auto cells = std::ssize(counts.value);
  ResultTable table = stratum_fields(*estimate.strata, signal, cells - cells / signal.periods);
  table.ids = labels.ids;
  table.periods.resize(counts.size());
  for (const StratumFactor& factor : counts.factors) {
    for (int stratum = 0; stratum < counts.size(); ++stratum)
      table.periods[stratum] +=
          (table.periods[stratum].empty() ? "" : ", ") + factor.labels[stratum];
  }
  table.facts = facts;
  table.facts.standard.clear();
  table.facts.standardised = false;
  return table;
}

}  // namespace gsom
