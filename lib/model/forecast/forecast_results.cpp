#include "model/forecast/forecast_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include "model/forecast/sentences.hpp"

namespace gsom::forecasting {
namespace {

using Type = ResultColumn::Type;

struct FanEdge {
  const char* name;
  double probability;
};
constexpr std::array<FanEdge, 4> fan_edges{{{"forecast_lower_80", 0.1},
                                            {"forecast_lower_50", 0.25},
                                            {"forecast_upper_50", 0.75},
                                            {"forecast_upper_80", 0.9}}};

template <class Holds>
std::vector<std::size_t> targets_where(const Forecast& forecast, const Holds& holds) {
  std::vector<std::size_t> chosen;
  for (std::size_t at = 0; at < forecast.targets.size(); ++at) {
    const bool is_future = at < static_cast<std::size_t>(forecast.model.ahead);
    if (holds(is_future, forecast.targets[at].horizon)) chosen.push_back(at);
  }
  return chosen;
}

/// A block of rows for each of these targets.
ResultTable blocks_of(const Forecast& forecast, const Forecasts& units,
                      const std::vector<std::string>& ids, const Names& names,
                      const std::vector<std::size_t>& targets) {
  ResultTable table;
  table.ids = ids;
  table.facts.level = forecast.model.level;
  std::vector<double> horizons;
  for (const std::size_t target : targets) {
    table.periods.push_back(names.periods[forecast.targets[target].period]);
    horizons.insert(horizons.end(), ids.size(), forecast.targets[target].horizon);
  }
  const auto picked = [&](const std::vector<double>& all) {
    std::vector<double> values;
    values.reserve(targets.size() * ids.size());
    for (const std::size_t target : targets) {
      const double* first = all.data() + target * ids.size();
      values.insert(values.end(), first, first + ids.size());
    }
    return values;
  };
  table.columns.push_back({"horizon", Type::integer, "", "Periods ahead", std::move(horizons)});
  table.add("forecast", "Forecast", picked(units.mean));
  table.add("forecast_median", "Forecast, median", picked(units.median));
  table.add("forecast_lower", "Forecast, lower limit", picked(units.lower));
  table.add("forecast_upper", "Forecast, upper limit", picked(units.upper));
  table.add("forecast_rate", "Forecast rate", picked(units.rate), names.rate_unit);
  if (targets.back() >= static_cast<std::size_t>(forecast.model.ahead)) {
    table.add("observed", "Observed", picked(units.observed));
    table.add("surprise", "Chance of so high a count", picked(units.surprise));
    return table;
  }
  const std::vector<double>& probabilities = forecast.model.probabilities;
  for (const auto [name, probability] : fan_edges) {
    const auto at = std::ranges::find(probabilities, probability) - probabilities.begin();
    table.working.push_back({name, Type::real, "", "", units.quantiles.at(at)});
  }
  return table;
}

/// The areas' table, with those of the whole map and the groups in it. make(ids, their forecasts,
/// their place in Tiers) makes each.
template <class Make>
ResultTable in_tiers(const Forecast& forecast, const Names& names, const Make& make) {
  ResultTable table = make(names.ids, forecast.areas, &Tiers::areas);
  table.overall = std::make_shared<ResultTable>(make({"all"}, forecast.overall, &Tiers::overall));
  if (!forecast.group_names.empty()) {
    table.groups =
        std::make_shared<ResultTable>(make(forecast.group_names, forecast.groups, &Tiers::groups));
  }
  return table;
}

ResultTable past_of(const Detailed& detailed, const Names& names) {
  const auto end = names.periods.end() - detailed.forecast.model.ahead;
  const auto make = [&](const std::vector<std::string>& ids, const Forecasts&,
                        Counts Tiers::*tier) {
    ResultTable table;
    table.ids = ids;
    table.periods.assign(end - std::ssize(detailed.past), end);
    std::vector<double> observed;
    for (const Tiers& period : detailed.past) {
      const auto& [low, high] = period.*tier;
      const Array exact = (low == high).select(low, std::numeric_limits<double>::quiet_NaN());
      observed.insert(observed.end(), exact.begin(), exact.end());
    }
    table.add("observed", "Observed", std::move(observed));
    return table;
  };
  return in_tiers(detailed.forecast, names, make);
}

Listing listing_of_scores(const Forecast& forecast) {
  Listing listing{"backtest",
                  "How it would have done",
                  "Each of the last periods was forecast from the data before it alone. Lower "
                  "scores and errors are better. The columns marked as repeating are for taking "
                  "each area's last count as its forecast.",
                  {{"horizon", "Periods ahead", {}}}};
  for (int horizon = 1; horizon <= forecast.model.ahead; ++horizon)
    listing.columns[0].numbers.push_back(horizon);
  const auto add = [&](const char* name, const char* label,
                       const std::vector<ForecastScores>& scores, double ForecastScores::*member) {
    listing.columns.push_back({name, label, {}});
    for (const ForecastScores& one : scores) listing.columns.back().numbers.push_back(one.*member);
  };
  const auto &ours = forecast.areas.scores, &baseline = forecast.baseline;
  add("absolute_error", "Error", ours, &ForecastScores::absolute_error);
  add("baseline_absolute_error", "Error, repeating", baseline, &ForecastScores::absolute_error);
  add("log_score", "Log score", ours, &ForecastScores::log_score);
  add("baseline_log_score", "Log score, repeating", baseline, &ForecastScores::log_score);
  add("coverage", "Within the interval", ours, &ForecastScores::coverage);
  return listing;
}

Listing listing_of_surprises(const ResultTable& backtest) {
  constexpr std::size_t most = 10;
  constexpr double unremarkable = 0.25;
  const std::size_t first = (backtest.periods.size() - 1) * backtest.ids.size();
  const std::vector<double>& surprises = backtest.numbers("surprise");
  std::vector<std::size_t> cells;
  for (std::size_t cell = first; cell < surprises.size(); ++cell) {
    if (surprises[cell] < unremarkable) cells.push_back(cell);
  }
  std::ranges::sort(cells, {}, [&](std::size_t cell) {
    return std::pair(surprises[cell], std::string_view(backtest.ids[cell - first]));
  });
  cells.resize(std::min(cells.size(), most));
  Listing listing{
      "surprises",
      "Areas that most exceeded their forecast",
      fmt::format("For {}, as forecast a period before. Among {} areas, a chance of about 1 in {} "
                  "is to be expected of the most extreme, so this list is no alarm.",
                  backtest.periods.back(), backtest.ids.size(), backtest.ids.size()),
      {{"id", "Area", {}}}};
  for (const std::size_t cell : cells)
    listing.columns[0].texts.push_back(backtest.ids[cell - first]);
  for (const char* name : {"observed", "forecast", "forecast_upper", "surprise"}) {
    const ResultColumn& column = *backtest.find(name);
    listing.columns.push_back({name, column.label, {}});
    for (const std::size_t cell : cells)
      listing.columns.back().numbers.push_back(column.numbers[cell]);
  }
  return listing;
}

}  // namespace

std::vector<double> hub_probabilities() {
  std::vector<double> probabilities{0.01, 0.025};
  for (int per_cent = 5; per_cent <= 95; per_cent += 5) probabilities.push_back(per_cent / 100.0);
  probabilities.insert(probabilities.end(), {0.975, 0.99});
  return probabilities;
}

std::vector<double> fan_probabilities() {
  std::vector<double> probabilities;
  probabilities.reserve(fan_edges.size());
  for (const FanEdge& edge : fan_edges) probabilities.push_back(edge.probability);
  return probabilities;
}

ResultTable table_of(const Detailed& detailed, const Names& names) {
  const Forecast& forecast = detailed.forecast;
  const auto tiers_of = [&](const auto& holds) {
    const std::vector<std::size_t> targets = targets_where(forecast, holds);
    return in_tiers(forecast, names,
                    [&](const std::vector<std::string>& ids, const Forecasts& units, auto) {
                      return blocks_of(forecast, units, ids, names, targets);
                    });
  };
  ResultTable table = tiers_of([](bool is_future, int) { return is_future; });
  table.backtest = std::make_shared<ResultTable>(
      tiers_of([](bool is_future, int horizon) { return !is_future && horizon == 1; }));
  table.past = std::make_shared<ResultTable>(past_of(detailed, names));
  table.group_of = detailed.group_of;
  if (forecast.model.backtest > 0) table.listings.push_back(listing_of_scores(forecast));
  table.listings.push_back(listing_of_surprises(*table.backtest));
  table.facts.brief = brief_of(forecast.model);
  table.facts.model.loss = LossKind::poisson;
  table.facts.model.per = forecast.model.per;
  table.description = describe(forecast, names.periods);
  return table;
}

ResultTable rows_of(const Forecast& forecast, const Forecasts& units,
                    const std::vector<std::string>& ids, const Names& names) {
  const auto is_wanted = [&](bool is_future, int) {
    return is_future || forecast.model.backtest > 0;
  };
  return blocks_of(forecast, units, ids, names, targets_where(forecast, is_wanted));
}

ResultTable hub_table_of(const Forecast& forecast, const std::vector<std::string>& ids,
                         const std::vector<std::string>& dates, const std::string& target) {
  ResultTable table;
  table.columns = {{"reference_date", Type::text, "", "", {}, dates},
                   {"target", Type::text, "", "", {}, {target}},
                   {"horizon", Type::integer, "", "", {}},
                   {"location", Type::text, "", "", {}, ids},
                   {"target_end_date", Type::text, "", "", {}, dates},
                   {"output_type", Type::text, "", "", {}, {"quantile"}},
                   {"output_type_id", Type::real, "", "", {}},
                   {"value", Type::real, "", "", {}}};
  const std::vector<double>& probabilities = forecast.model.probabilities;
  for (std::size_t area = 0; area < ids.size(); ++area) {
    for (int step = 0; step < forecast.model.ahead; ++step) {
      const std::size_t cell = step * ids.size() + area;
      if (std::isnan(forecast.areas.mean[cell])) continue;
      const double period = forecast.targets[step].period, horizon = forecast.targets[step].horizon;
      for (std::size_t at = 0; at < probabilities.size(); ++at) {
        const std::array row{
            period - horizon, 0.0, horizon,           static_cast<double>(area),
            period,           0.0, probabilities[at], forecast.areas.quantiles[at][cell]};
        for (std::size_t field = 0; field < row.size(); ++field)
          table.columns[field].numbers.push_back(row.at(field));
      }
    }
  }
  return table;
}

}  // namespace gsom::forecasting
