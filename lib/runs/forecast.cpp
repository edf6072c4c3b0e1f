#include "runs/forecast.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <span>

#include "base/words.hpp"
#include "model/forecast/forecast_results.hpp"
#include "model/forecast/forecast_settings.hpp"
#include "model/forecast/sentences.hpp"
#include "model/result_parts.hpp"
#include "study/periods/schedule.hpp"

namespace gsom::runs {
namespace {

/// Periods that are still blank are forecast, not forecast from.
study::Schedule schedule_to_last_count(const study::Study& study, int ahead, Notices& notices) {
  if (study.periods.empty()) {
    refuse({"needs_periods", "A forecast needs counts in many periods.",
            fmt::format("Name them with {}.", setting("time"))});
  }
  const std::size_t kept = study::last_period_with_data(study) + 1;
  if (kept < study.periods.size()) {
    notices.push_back({"incomplete_last_period",
                       fmt::format("The series looks incomplete: there is no count after {}, so "
                                   "the forecasts start from there.",
                                   words::shown(study.periods[kept - 1]))});
  }
  return study::schedule_of(std::span(study.periods).first(kept),
                            std::span(study.times).first(std::min(kept, study.times.size())), ahead,
                            notices);
}

/// The counts and their sizes, with a period for each of the schedule's places.
Signal on_schedule(const study::Study& study, const std::vector<int>& places) {
  const std::size_t areas = study.ids.size();
  const auto placed = [&](const std::vector<double>& cells) {
    if (cells.size() != areas * study.periods.size()) return cells;
    std::vector<double> spread((places.back() + 1) * areas,
                               std::numeric_limits<double>::quiet_NaN());
    for (std::size_t period = 0; period < places.size(); ++period)
      std::copy_n(&cells[period * areas], areas, &spread[places[period] * areas]);
    return spread;
  };
  const Signal& given = study.signal;
  // Standardising scales expected counts to each period's cases, which is what is being forecast.
  return {places.back() + 1,
          placed(given.value),
          placed(given.upper),
          placed(given.population),
          given.standardised ? std::vector<double>() : placed(given.expected),
          placed(given.weight)};
}

Record record_of_scores(const ForecastScores& scores) {
  return {{"log_score", scores.log_score},
          {"interval_score", scores.interval_score},
          {"absolute_error", scores.absolute_error},
          {"coverage", scores.coverage},
          {"counts", scores.counts}};
}

void record_forecast(Record& record, const Forecast& forecast, const ResultTable& table) {
  record["model"] =
      record_of_settings(forecast.model, [&](Applies) { return table.facts.has_population; });
  record["forecast_periods"] = table.periods;
  auto& overall = record["overall"] = Record::array();
  for (std::size_t period = 0; period < table.periods.size(); ++period) {
    Record& entry = overall.emplace_back(Record{{"time", table.periods[period]}});
    for (const ResultColumn& column : table.overall->columns)
      entry[column.name] = column.numbers[period];
    entry["horizon"] = period + 1;
  }
  auto& backtest = record["backtest"] = Record::array();
  for (std::size_t step = 0; step < forecast.baseline.size(); ++step) {
    Record& entry = backtest.emplace_back(Record{{"horizon", step + 1}});
    entry.update(record_of_scores(forecast.areas.scores[step]));
    entry["baseline"] = record_of_scores(forecast.baseline[step]);
    entry["overall"] = record_of_scores(forecast.overall.scores[step]);
    if (table.groups) entry["groups"] = record_of_scores(forecast.groups.scores[step]);
  }
}

}  // namespace

Run run_forecast(const Graph& graph, const study::Study& study, ForecastModel model, bool for_hub,
                 const Options& options, Notices& notices) {
  using namespace forecasting;
  check_model(model);
  const study::Schedule schedule = schedule_to_last_count(study, model.ahead, notices);
  model.probabilities = for_hub ? hub_probabilities() : fan_probabilities();
  Notices said;
  Detailed detailed;
  try {
    detailed = forecast_counts(graph, on_schedule(study, schedule.places), model, study.groups,
                               schedule.cycles, options, said);
  } catch (const NoticeError<CellError>& error) {
    const auto period = std::ranges::lower_bound(schedule.places, error.period());
    throw NoticeError<CellError>(error.notice, error.area(),
                                 static_cast<int>(period - schedule.places.begin()));
  }
  pass_on(std::move(said), study, notices);

  const Forecast& forecast = detailed.forecast;
  const Names names{study.ids, schedule.labels, rate_unit(study.signal, model.per)};
  ResultTable table = table_of(detailed, names);
  table.facts.has_population = !study.signal.population.empty();
  const std::vector<std::string> future = table.periods;
  Run run = begin_run("forecast", graph, study, std::move(table));
  run.table.periods = future;
  record_forecast(run.record, forecast, run.table);
  run.summary = summarise(forecast, schedule.labels);

  run.tables.emplace_back(rows_table, rows_of(forecast, forecast.areas, study.ids, names));
  run.tables.emplace_back("overall",
                          rows_of(forecast, forecast.overall, run.table.overall->ids, names));
  if (run.table.groups)
    run.tables.emplace_back("groups",
                            rows_of(forecast, forecast.groups, forecast.group_names, names));
  if (for_hub) {
    const std::string target = "inc " + (study.name.empty() ? "cases" : study.name);
    run.tables.emplace_back("quantiles", hub_table_of(forecast, study.ids, schedule.dates, target));
  }
  return run;
}

}  // namespace gsom::runs
