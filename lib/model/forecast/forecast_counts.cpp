#include "model/forecast/forecast_counts.hpp"

#include <algorithm>
#include <utility>

#include "base/fail.hpp"
#include "model/forecast/checks.hpp"
#include "model/forecast/forecast_settings.hpp"

namespace gsom {
namespace forecasting {
namespace {

std::vector<ForecastTarget> targets_of(int periods, const ForecastModel& model) {
  std::vector<ForecastTarget> targets;
  for (int horizon = 1; horizon <= model.ahead; ++horizon)
    targets.push_back({periods - 1 + horizon, horizon});
  for (int period = periods - model.backtest; period < periods; ++period) {
    for (int horizon = 1; horizon <= model.ahead; ++horizon) targets.push_back({period, horizon});
  }
  if (model.backtest == 0) targets.push_back({periods - 1, 1});
  return targets;
}

Cycles cycles_of(const ForecastModel& model, const std::vector<double>& calendar) {
  if (model.season) return {{*model.season}, Cycles::Source::stated};
  return calendar.empty() ? Cycles::sought() : Cycles{calendar, Cycles::Source::calendar};
}

}  // namespace

Detailed forecast_counts(const Graph& graph, const Signal& signal, const ForecastModel& model,
                         const std::vector<std::string>& groups_of_areas,
                         const std::vector<double>& calendar, const Options& options,
                         Notices& notices) {
  check_model(model);
  check_options(options);
  if (!groups_of_areas.empty() && std::ssize(groups_of_areas) != graph.nodes())
    fail("There are {} groups' names for {} areas.", groups_of_areas.size(), graph.nodes());
  const posterior::Groups groups(groups_of_areas);
  posterior::check_groups(groups, notices);
  const Series series(graph.nodes(), signal, notices);
  check_length(series, model);

  Detailed result{{}, groups.of_area, {}};
  Forecast& forecast = result.forecast;
  forecast.model = model;
  forecast.targets = targets_of(series.periods(), model);
  forecast.group_names = groups.names;

  // A count's forecast is its area's share times the whole map's count. Shares come first, since
  // the whole map's past is read with their help wherever some areas gave no count.
  const Replay shares =
      replay(graph, series, groups, forecast.targets, model.backtest > 0, options);
  Course course(shares.whole, cycles_of(model, calendar));
  std::vector<Course::Total> totals;
  totals.reserve(forecast.targets.size());
  for (const auto [period, horizon] : forecast.targets)
    totals.push_back(course.forecast(period - horizon, horizon));
  predict(series, groups, shares.outlooks, totals, options.threads, forecast);

  const int last = series.periods() - 1;
  forecast.model.season = course.cycle_at(last);
  note_weak_history(series, shares, notices);
  note_incomplete_end(series, course.forecast(last - 1, 1), shares.whole.outcomes[0][last],
                      notices);
  // As many as a chart has room for beside the forecast.
  const int shown = std::min(std::max(12, 4 * model.ahead), series.periods());
  for (int period = series.periods() - shown; period <= last; ++period)
    result.past.push_back(counts_at(series, groups, period, last));
  return result;
}

}  // namespace forecasting

Forecast forecast(const Graph& graph, const Signal& signal, const ForecastModel& model,
                  const std::vector<std::string>& groups, const Options& options) {
  Notices notices;
  Forecast result =
      forecasting::forecast_counts(graph, signal, model, groups, {}, options, notices).forecast;
  result.warnings = array_wording(Wording::Style::cpp).say(notices);
  return result;
}

}  // namespace gsom
