#include "model/forecast/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "model/forecast/forecast_settings.hpp"

namespace gsom {

void check_model(const ForecastModel& model) {
  check_ranges(model);
  for (const double probability : model.probabilities)
    check_range("probabilities", Range::probability, probability);
  if (model.ahead > forecasting::tuning::most_ahead) {
    refuse({"too_far_ahead", fmt::format("{} is {}, but may be at most {}.", setting("ahead"),
                                         model.ahead, forecasting::tuning::most_ahead)});
  }
  if (const double season = model.season.value_or(0); season > 0 && season < 2) {
    refuse({"short_season", fmt::format("{} is {}, but a cycle has 2 periods or more; 0 is none.",
                                        setting("season"), season)});
  }
}

namespace forecasting {

void check_length(const Series& series, const ForecastModel& model) {
  std::vector<int> with_counts;
  for (int period = 0; period < series.periods(); ++period) {
    if (series.counts[period].any()) with_counts.push_back(period);
  }
  const int needed = tuning::least_history + model.ahead;
  if (std::ssize(with_counts) < needed) {
    const auto possible = std::ssize(with_counts) - tuning::least_history;
    refuse({"short_series",
            fmt::format("The series is too short: it has counts in {}, and a forecast {} ahead "
                        "needs at least {}.",
                        words::counted(with_counts.size(), "period"), model.ahead, needed),
            possible < 1 ? "Give a longer series."
                         : fmt::format("Give a longer series, or {}.",
                                       setting("ahead", std::to_string(possible)))});
  }
  const int longest = series.periods() - with_counts[tuning::least_history - 1] - model.ahead;
  if (model.backtest > longest) {
    refuse(
        {"short_series",
         fmt::format("The series is too short for a backtest of {}: its first forecast, {} "
                     "ahead, needs at least {} periods with counts before it.",
                     words::counted(model.backtest, "period"), model.ahead, tuning::least_history),
         fmt::format("The longest possible is {}.", setting("backtest", std::to_string(longest)))});
  }
  const double forecasts = (model.backtest + 1.0) * model.ahead * series.areas;
  if (forecasts > tuning::most_forecasts) {
    refuse({"too_many_forecasts",
            fmt::format("That makes {} forecasts, past the limit of {}.",
                        words::number_text(forecasts), words::number_text(tuning::most_forecasts)),
            fmt::format("Lower {} or {}.", setting("backtest"), setting("ahead"))});
  }
}

void note_weak_history(const Series& series, const Replay& past, Notices& notices) {
  std::vector<int> silent;
  for (int area = 0; area < series.areas; ++area) {
    if (series.first_count[area] == series.periods() && series.sizes.back()[area] > 0)
      silent.push_back(area);
  }
  if (!silent.empty()) {
    notices.push_back({"never_counted",
                       fmt::format("Found no count in any period for {}: {}. There is no forecast "
                                   "for such an area, and totals leave it out.",
                                   words::counted(silent.size(), "area"), area_list(silent, 5)),
                       "", silent});
  }
  if (past.guessed > tuning::most_guessed) {
    notices.push_back({"mostly_suppressed",
                       "Most of the last period's cases are in suppressed counts, so the forecasts "
                       "rest on guesses within their ranges, and totals may miss their intervals.",
                       "Larger areas or longer periods would hide less."});
  }
  const auto lessons = std::ranges::count_if(
      past.whole.outcomes.back(), [](const Outcome& outcome) { return outcome.share > 0; });
  if (lessons >= tuning::few_lessons) return;
  notices.push_back(
      {"little_history",
       fmt::format("The farthest horizon could learn from only {}, so the forecasts and their "
                   "intervals rest mostly on what is usual for weekly infections.",
                   words::counted(lessons, "period"))});
}

void note_incomplete_end(const Series& series, const Course::Total& total, const Outcome& outcome,
                         Notices& notices) {
  const std::string cure = fmt::format(
      "If reports are still coming in, leave that period out, as with {}.", setting("where"));
  const Counts &last = series.counts.back(), &before = series.counts[series.periods() - 2];
  const auto reporting = (!before.low.isNaN()).count();
  const auto lapsed = (last.low.isNaN() && !before.low.isNaN()).count();
  const auto resumed = (before.low.isNaN() && !last.low.isNaN()).count();
  if (static_cast<double>(reporting - lapsed + resumed) <
      tuning::incomplete_share * static_cast<double>(reporting)) {
    notices.push_back({"incomplete_last_period",
                       fmt::format("The last period looks incomplete: {} of the {} areas that had "
                                   "a count in the period before have none.",
                                   lapsed, reporting),
                       cure});
    return;
  }
  if (outcome.share == 0) return;
  CountLaw law(total.centre * outcome.share, outcome.noise, total.error);
  const double median = law.quantile(0.5);
  if (outcome.cases >= tuning::incomplete_share * median ||
      law.at_most(outcome.cases) >= tuning::incomplete_chance)
    return;
  notices.push_back(
      {"incomplete_last_period",
       fmt::format("The last period looks incomplete: it has {} cases, where about "
                   "{} were forecast. The forecasts take that fall as real.",
                   words::number_text(std::round(outcome.cases), 12), words::number_text(median)),
       cure});
}

}  // namespace forecasting
}  // namespace gsom
