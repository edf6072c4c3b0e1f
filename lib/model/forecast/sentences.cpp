#include "model/forecast/sentences.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/words.hpp"

namespace gsom::forecasting {
namespace {

using words::number_text;

std::string whole_map_at(const Forecast& forecast, const std::vector<std::string>& periods,
                         int target) {
  const Forecasts& whole = forecast.overall;
  return fmt::format("Whole map, {}: about {} cases ({:g} % interval {} to {}).",
                     periods[forecast.targets[target].period], number_text(whole.median[target]),
                     100 * forecast.model.level, number_text(whole.lower[target]),
                     number_text(whole.upper[target]));
}

/// It is called better or worse only if its medians and its probabilities agree on that.
std::string verdict_at(const Forecast& forecast, int horizon) {
  const ForecastScores &ours = forecast.areas.scores[horizon - 1],
                       &repeating = forecast.baseline[horizon - 1];
  if (ours.counts == 0) return fmt::format("Backtest, {} ahead: no count to score.", horizon);
  const bool is_closer = ours.absolute_error < repeating.absolute_error;
  const bool is_likelier = ours.log_score < repeating.log_score;
  const char* verdict = is_closer != is_likelier ? "not clearly better or worse than"
                        : is_closer              ? "better than"
                                                 : "worse than";
  return fmt::format(
      "Backtest, {} ahead: {} repeating the last period. Its error is {} cases against {}, and its "
      "log score {:.3f} against {:.3f}. The intervals held {:.1f} % of the counts.",
      horizon, verdict, number_text(ours.absolute_error), number_text(repeating.absolute_error),
      ours.log_score, repeating.log_score, 100 * ours.coverage);
}

std::vector<std::string> whole_map(const Forecast& forecast,
                                   const std::vector<std::string>& periods) {
  std::vector<std::string> lines{whole_map_at(forecast, periods, 0)};
  if (forecast.model.ahead > 1)
    lines.push_back(whole_map_at(forecast, periods, forecast.model.ahead - 1));
  return lines;
}

std::vector<std::string> verdicts(const Forecast& forecast) {
  std::vector<std::string> lines;
  for (int horizon = 1; horizon <= std::ssize(forecast.baseline); ++horizon)
    lines.push_back(verdict_at(forecast, horizon));
  return lines;
}

}  // namespace

std::string brief_of(const ForecastModel& model) {
  const double season = model.season.value_or(0);
  return fmt::format("{} ahead, with {}", words::counted(model.ahead, "period"),
                     season > 0 ? fmt::format("a cycle of {:.4g} periods", season) : "no season");
}

std::vector<std::string> summarise(const Forecast& forecast,
                                   const std::vector<std::string>& periods) {
  std::vector<std::string> lines{fmt::format("Forecast: {}.", brief_of(forecast.model))};
  for (const auto& part : {whole_map(forecast, periods), verdicts(forecast)})
    lines.insert(lines.end(), part.begin(), part.end());
  return lines;
}

std::vector<Passage> describe(const Forecast& forecast, const std::vector<std::string>& periods) {
  std::vector<Passage> passages{
      {"The forecast", whole_map(forecast, periods)},
      {"How it was made",
       {fmt::format("It looks {}. The whole map's count is forecast from its recent growth, and "
                    "shared among the areas by their own recent rates and their neighbours'. How "
                    "much each of those counts for was learnt from this series' own past.",
                    brief_of(forecast.model)),
        "The intervals are for the counts themselves, and are as wide as earlier errors were. "
        "They cannot foresee what the past does not show, such as a new variant or a change in "
        "testing, and then most areas will miss together."}}};
  if (forecast.model.backtest > 0) passages.push_back({"The backtest", verdicts(forecast)});
  return passages;
}

}  // namespace gsom::forecasting
