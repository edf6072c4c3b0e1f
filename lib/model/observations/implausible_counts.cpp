#include "model/observations/implausible_counts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/words.hpp"

namespace gsom {
namespace {

constexpr int areas_named = 5;

void note_counts_above_population(PreparedSignal& prepared) {
  const Observations& data = prepared.observations;
  const auto people = prepared.exposure.people.array();
  const auto value = data.value.array();
  const auto compared = (people > 0 && value > 0).count();
  const auto above = (people > 0 && value > people).count();
  if (10 * above > compared) {
    prepared.notices.push_back(
        {"counts_above_population",
         fmt::format("{} of {} nonzero counts exceed their population.", above, compared),
         fmt::format(
             "Check that {} and {} are not swapped, and that the population is not in thousands.",
             setting("value"), setting("population"))});
    return;
  }
  // Small counts above it are normal, in areas where almost nobody lives.
  constexpr double large_count = 100;
  const std::vector<int> areas = data.areas_where([&](int cell) {
    return people[cell] > 0 && value[cell] > std::max(people[cell], large_count);
  });
  if (areas.empty()) return;
  prepared.notices.push_back(
      {"counts_above_population",
       fmt::format("Found a large count that exceeds the population in {}: {}.",
                   words::counted(areas.size(), "area"), area_list(areas, areas_named)),
       fmt::format(
           "Check those rows. If one of the numbers is a code for no data, name it with {}.",
           setting("missing")),
       areas});
}

void note_code_of_nines(PreparedSignal& prepared) {
  constexpr std::array<double, 6> codes{999, 9999, 99'999, 999'999, 9'999'999, 99'999'999};
  const Observations& data = prepared.observations;
  const auto value = data.value.array();
  const double largest = (value > 0).select(value, 0).maxCoeff();
  if (std::ranges::count(codes, largest) == 0) return;
  // One such count is believable where others come near it.
  if ((value == largest).count() == 1 && (value > largest / 2).count() > 1) return;
  const std::vector<int> areas = data.areas_where([&](int cell) { return value[cell] == largest; });
  prepared.notices.push_back(
      {"likely_code",
       fmt::format("The largest count, {}, looks like a code. It is in {}: {}.", largest,
                   words::counted(areas.size(), "area"), area_list(areas, areas_named)),
       fmt::format("If it means no data, give {}={}.", setting("missing"), largest), areas});
}

/// Only expected counts that are taken as given can differ from the cases in their sum.
void note_expected_far_above_cases(PreparedSignal& prepared) {
  constexpr double far = 20;
  const Observations& data = prepared.observations;
  const auto value = data.value.array(), upper = data.upper.array();
  const double cases =
      (data.size.array() > 0).select((upper > value).select(upper, value), 0).sum();
  if (data.size.sum() <= far * (cases + 1)) return;
  prepared.notices.push_back(
      {"expected_far_above_cases",
       fmt::format(
           "The expected counts add up to {}, and the cases to {}, so every risk is near 0.",
           words::number_text(data.size.sum(), 3), words::number_text(cases, 3)),
       fmt::format("If they are numbers of people, give them as {}.", setting("population"))});
}

void note_periods_of_hidden_counts(PreparedSignal& prepared) {
  const Observations& data = prepared.observations;
  std::size_t hidden = 0, periods = 0;
  for (int period = 0; period < data.periods; ++period) {
    if (prepared.exposure.overall_rate[period] != 0) continue;
    const auto here =
        (data.upper.segment(Eigen::Index{period} * data.areas, data.areas).array() > 0).count();
    hidden += here;
    periods += here > 0 ? 1 : 0;
  }
  if (hidden == 0) return;
  prepared.notices.push_back(
      {"only_suppressed",
       fmt::format(
           "No count is known to be above 0{}, so every rate{} is 0, but {} may hide cases.",
           data.periods > 1 ? " in " + words::counted(periods, "period") : "",
           data.periods > 1 ? " there" : "", words::counted(hidden, "suppressed count")),
       fmt::format("If zeros are never suppressed, start the range at 1 with {}.",
                   setting("suppressed"))});
}

}  // namespace

void note_implausible_counts(PreparedSignal& prepared) {
  if (prepared.exposure.is_population) note_counts_above_population(prepared);
  if (!prepared.observations.counts()) return;
  note_code_of_nines(prepared);
  if (prepared.observations.loss == LossKind::poisson) note_expected_far_above_cases(prepared);
  note_periods_of_hidden_counts(prepared);
}

}  // namespace gsom
