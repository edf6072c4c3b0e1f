#include "model/publishing/masked_tables.hpp"

#include <algorithm>
#include <cmath>

#include "model/posterior/laws/normal.hpp"

namespace gsom::publishing {
namespace {

using Cells = std::vector<bool>;

bool is_raw_rate(const std::string& name) { return name.starts_with("raw_rate"); }
bool tells_count(const std::string& name) {
  return name == "observed" || name == "residual" || is_raw_rate(name);
}

template <class Chooses>
void blank(ResultTable& table, const Chooses& chooses, const Cells& cells) {
  for (ResultColumn& column : table.columns) {
    if (!chooses(column.name)) continue;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      if (cells[cell]) column.numbers.at(cell) = std::nan("");
    }
  }
}

/// It has nothing to do with the count, so it cannot tell a small one from its complement.
ResultColumn reliable_column(const ResultTable& table) {
  const std::string name = table.find("rate") != nullptr ? "rate" : "filtered";
  const std::vector<double>&mean = table.numbers(name), &lower = table.numbers(name + "_lower"),
        &upper = table.numbers(name + "_upper");
  ResultColumn column{"reliable", ResultColumn::Type::boolean, "", "Reliable", mean};
  for (std::size_t cell = 0; cell < mean.size(); ++cell) {
    if (!std::isnan(mean[cell]))
      column.numbers[cell] = upper[cell] - lower[cell] < mean[cell] ? 1 : 0;
  }
  return column;
}

void hide(const Cells& hidden, int limit, ResultTable& table) {
  blank(table, tells_count, hidden);
  for (ResultColumn& column : table.columns) {
    for (std::size_t cell = 0; column.name == "status" && cell < hidden.size(); ++cell) {
      if (hidden[cell] && column.text(cell) == name_of(AreaStatus::observed))
        column.numbers[cell] = static_cast<int>(AreaStatus::suppressed);
    }
  }
  // A count that came as a range may be a sum with one loose part, which can be narrow.
  std::erase_if(table.working,
                [](const ResultColumn& column) { return column.name.starts_with("suppressed_"); });
  table.columns.push_back(reliable_column(table));
  table.working.push_back(
      {"masked", ResultColumn::Type::boolean, "", "Masked", {hidden.begin(), hidden.end()}});
  table.facts.mask = limit;
}

/// A period's expected counts add up to its cases.
void hide_expected(const Cells& hidden_periods, ResultTable& table) {
  Cells cells;
  for (const bool hidden : hidden_periods) cells.insert(cells.end(), table.ids.size(), hidden);
  blank(
      table, [](const std::string& name) { return name == "expected"; }, cells);
}

/// A standardised rate is a second sum of the strata's counts, with which two hidden ones could be
/// solved for. `row_of` gives the table's row that an area counts in, or −1.
template <class RowOf>
void hide_standardised_rates(const Mask& mask, std::size_t areas, const RowOf& row_of,
                             ResultTable& table) {
  if (table.facts.standard.empty()) return;
  const std::size_t in_a_period = mask.strata.size() / mask.overall.size();
  Cells cells(table.ids.size() * mask.overall.size());
  for (std::size_t cell = 0; cell < mask.strata.size(); ++cell) {
    if (const int row = row_of(static_cast<int>(cell % areas)); mask.strata[cell] && row >= 0)
      cells[cell / in_a_period * table.ids.size() + row] = true;
  }
  blank(table, is_raw_rate, cells);
}

template <class Change>
void change_within(std::shared_ptr<const ResultTable>& within, const Change& change) {
  if (!within) return;
  auto changed = std::make_shared<ResultTable>(*within);
  change(*changed);
  within = std::move(changed);
}

}  // namespace

void apply_mask(const Mask& mask, int limit, ResultTable& table) {
  const std::size_t areas = table.ids.size();
  hide(mask.areas, limit, table);
  hide_expected(mask.overall, table);
  hide_standardised_rates(
      mask, areas, [](int area) { return area; }, table);
  change_within(table.groups, [&](ResultTable& groups) {
    hide(mask.groups, limit, groups);
    hide_expected(mask.overall, groups);
    hide_standardised_rates(
        mask, areas, [&](int area) { return table.group_of[area]; }, groups);
  });
  change_within(table.overall, [&](ResultTable& overall) {
    hide(mask.overall, limit, overall);
    hide_expected(mask.overall, overall);
  });
  change_within(table.strata, [&](ResultTable& last) { apply_mask_to_strata(mask, limit, last); });
}

void apply_mask_to_strata(const Mask& mask, int limit, ResultTable& strata) {
  // Unless the strata's counts are published, and so were masked together, none of them is shown.
  const auto cells = std::ssize(strata.numbers("rate"));
  hide(mask.strata.empty() ? Cells(cells, true)
                           : Cells(mask.strata.end() - cells, mask.strata.end()),
       limit, strata);
}

bool estimates_repeat_counts(const ResultTable& unmasked, int limit) {
  // The estimate of a Poisson mean follows its own count at the rate of its variance over its mean.
  constexpr double close_following = 0.8;
  const double reach = 2 * posterior::normal_quantile((1 + unmasked.facts.level.value_or(0)) / 2);
  const std::vector<double>&counts = unmasked.numbers("observed"),
        &mean = unmasked.numbers("filtered"), &lower = unmasked.numbers("filtered_lower"),
        &upper = unmasked.numbers("filtered_upper");
  int small = 0, following = 0;
  for (std::size_t cell = 0; cell < counts.size(); ++cell) {
    if (!(counts[cell] > 0 && counts[cell] < limit)) continue;
    ++small;
    const double deviation = (upper[cell] - lower[cell]) / reach;
    following += deviation * deviation > close_following * mean[cell] ? 1 : 0;
  }
  return 2 * following > small;
}

}  // namespace gsom::publishing
