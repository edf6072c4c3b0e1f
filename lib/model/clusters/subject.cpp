#include "model/clusters/subject.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "graph/ruler.hpp"
#include "model/clusters/area_order.hpp"
#include "model/clusters/cluster_settings.hpp"
#include "model/clusters/tuning.hpp"
#include "model/observations/observations.hpp"
#include "model/posterior/design.hpp"

namespace gsom::clusters {
namespace {

using words::counted;

void check_request(int areas, const Signal& signal, const Points& places, const ClusterModel& model,
                   const Labels& labels) {
  for (const auto& [size, wanted, name, of] :
       {std::tuple(labels.ids.size(), areas, "ids", "areas"),
        std::tuple(places.places.size(), areas, "places", "areas"),
        std::tuple(labels.periods.size(), signal.periods, "labels", "periods")}) {
    if (size > 0 && std::cmp_not_equal(size, wanted))
      fail("There are {} {} for {} {}.", size, name, wanted, of);
  }
  if (areas > tuning::most_areas) {
    fail("There are {} areas, past the limit of {} for clusters. Search one region at a time.",
         words::number_text(areas, 12), words::number_text(tuning::most_areas, 12));
  }
  if (signal.periods == 1 && signal.population.empty() && signal.expected.empty() && !model.loss) {
    refuse({"no_exposure", "With no population, every large town would be a cluster.",
            fmt::format("Give {} or {}; or {} if all areas should have the same count.",
                        setting("population"), setting("expected"), setting("loss", "poisson"))});
  }
}

int recent_periods(int periods, const ClusterModel& model, Notices& notices) {
  using namespace tuning::past;
  if (periods == 1) {
    if (model.recent)
      notices.push_back(
          {"no_effect", fmt::format("{} has no effect without periods.", setting("recent"))});
    return 1;
  }
  const int recent = model.recent.value_or(usual_recent);
  if (periods - fewest >= recent) return recent;
  refuse({"too_few_periods",
          fmt::format("There are {} periods, but clusters in the last {} need at least {} more "
                      "before those, as each area's own past.",
                      periods, recent, fewest),
          periods > fewest
              ? fmt::format("Give {}, or more periods.",
                            setting("recent", std::to_string(periods - fewest)))
              : "Give more periods, or keep one or add them up, to search a single map."});
}

Observations observations_of(int areas, const Signal& signal, const ClusterModel& model,
                             Notices& notices) {
  Model plain;
  plain.loss = loss_of(model);
  PreparedSignal prepared = prepare_signal(areas, signal, plain);
  std::erase_if(prepared.notices,
                [](const Notice& said) { return said.code == "expected_scaled"; });
  std::ranges::move(prepared.notices, std::back_inserter(notices));
  return std::move(prepared.observations);
}

void check_counts(const Observations& data, const Subject& subject, const Labels& labels,
                  Notices& notices) {
  if (data.value.tail(data.areas).array().isNaN().all()) {
    if (data.periods == 1) fail("No area has a count.");
    fail("The last period{} has no count, and recent clusters must reach it. Leave it out.",
         labels.periods.empty() ? "" : ", " + words::shown(labels.periods.back()) + ",");
  }
  const int first_used = subject.first_period * data.areas;
  const int first_recent = (data.periods - subject.recent) * data.areas;
  const auto used = [&](int cell) { return cell >= first_used && data.size[cell] > 0; };
  double least = 0, most = 0, past = 0;
  for (int cell = first_used; cell < data.cells(); ++cell) {
    if (!used(cell)) continue;
    least += data.value[cell];
    (cell < first_recent ? past : most) += std::fmax(data.value[cell], data.upper[cell]);
  }
  if (!(data.size.tail(data.areas).array() > 0).any() &&
      (data.value.tail(data.areas).array() > 0).any())
    fail("There are cases, but no area with a count has a population or an expected count.");
  if (least > tuning::most_cases || (most > 0 && most + past < 1)) {
    fail(
        "The counts add up to {:.3g}, but clusters need from 1 to {:g} cases. Give counts, and "
        "not rates or shares.",
        least, tuning::most_cases);
  }
  if (data.periods > 1 && most > 0 && past == 0) {
    refuse({"no_past",
            fmt::format("There is no case in the {} before the last {}, so no area has a past to "
                        "be compared with.",
                        counted(data.periods - subject.recent - subject.first_period, "period"),
                        subject.recent),
            "Add up the recent periods, and search them as one map against the population."});
  }

  const auto note = [&](const char* code, const auto& holds, const char* what,
                        const char* outcome) {
    const std::vector<int> areas = data.areas_where(holds);
    if (areas.empty()) return;
    notices.push_back({code,
                       fmt::format("There are {} in {}: {}. {}", what,
                                   counted(areas.size(), "area"), area_list(areas, 5), outcome),
                       "", areas});
  };
  note(
      "suppressed_ranges",
      [&](int cell) { return used(cell) && data.upper[cell] > data.value[cell]; },
      "suppressed counts",
      "Each is taken as the mean of its range with no cluster, also in a cluster's observed count, "
      "so clusters among small counts are harder to find.");
  note(
      "fractional_counts",
      [&](int cell) { return used(cell) && data.value[cell] != std::round(data.value[cell]); },
      "counts that are not whole",
      "The test takes them to vary as counts of cases do. If they are rates, it means nothing.");
}

void note_areas_without_place(const Subject& subject, Notices& notices) {
  std::vector<int> areas;
  for (std::size_t area = 0; area < subject.places.places.size(); ++area) {
    if (!geometry::has_place(subject.places.places[area]))
      areas.push_back(subject.given_area[area]);
  }
  if (areas.empty()) return;
  notices.push_back({"no_place",
                     fmt::format("Found {} with a count but no shape: {}. Only links can join them "
                                 "to a cluster.",
                                 counted(areas.size(), "area"), area_list(areas, 5)),
                     "", areas});
}

Graph links_among(const Graph& graph, const std::vector<int>& areas) {
  std::vector<int> number(graph.nodes(), -1);
  for (int place = 0; place < std::ssize(areas); ++place) number[areas[place]] = place;
  std::vector<Edge> edges;
  for (const auto [from, to] : graph.edges()) {
    if (number[from] >= 0 && number[to] >= 0) edges.push_back({number[from], number[to]});
  }
  return {static_cast<int>(areas.size()), std::move(edges)};
}

void note_fixed_covariates(const std::vector<Covariate>& covariates, int areas, Notices& notices) {
  const auto is_fixed = [&](const auto& values) {
    return std::ssize(values) <= areas ||
           std::equal(values.begin() + areas, values.end(), values.begin(),
                      [](const auto& a, const auto& b) { return !(a < b) && !(b < a); });
  };
  for (const Covariate& covariate : covariates) {
    if (!is_fixed(covariate.numbers) || !is_fixed(covariate.categories)) continue;
    notices.push_back({"no_effect", fmt::format("The covariate {} has no effect: it never changes, "
                                                "so each area's own past allows for it already.",
                                                words::shown(covariate.name))});
  }
}

}  // namespace

Subject make_subject(const Graph& graph, const Signal& signal, const Points& places,
                     const std::vector<Covariate>& covariates, const ClusterModel& model,
                     const Labels& labels, Notices& notices) {
  const int areas = graph.nodes();
  check_request(areas, signal, places, model, labels);
  // The input is checked as it was given, so that errors and warnings name the right areas.
  const Observations given = observations_of(areas, signal, model, notices);
  Subject subject;
  subject.recent = recent_periods(signal.periods, model, notices);
  subject.first_period = std::max(signal.periods - subject.recent - tuning::past::most, 0);
  check_counts(given, subject, labels, notices);
  posterior::make_design(covariates, given, notices);
  if (signal.periods > 1) note_fixed_covariates(covariates, areas, notices);

  Notices said_already;
  const posterior::IdOrder order = search_order(areas, places, labels.ids);
  const Observations data = observations_of(areas, order.sorted(signal), model, said_already);
  const DenseMatrix design =
      posterior::make_design(order.sorted(covariates), data, said_already).columns;
  std::vector<int> numbers(areas), cells;
  std::iota(numbers.begin(), numbers.end(), 0);
  numbers = order.sorted(numbers);
  const std::vector<int> kept = data.areas_where(
      [&](int cell) { return cell >= subject.first_period * areas && data.size[cell] > 0; });
  subject.places = {{}, places.degrees, places.metres_per_unit};
  for (const int area : kept) {
    subject.given_area.push_back(numbers[area]);
    if (!places.places.empty()) subject.places.places.push_back(places.places[numbers[area]]);
  }
  for (int period = subject.first_period; period < signal.periods; ++period) {
    for (const int area : kept) cells.push_back(period * areas + area);
  }
  subject.graph = links_among(graph, subject.given_area);
  const Vector least = (data.size.array() > 0).select(data.value, 0);
  const Vector most = (data.upper.array() > least.array()).select(data.upper, least);
  subject.counts = {subject.graph.nodes(),
                    signal.periods - subject.first_period,
                    data.loss == LossKind::binomial,
                    least(cells),
                    most(cells),
                    data.size(cells),
                    design(cells, Eigen::seqN(0, design.cols()))};
  note_areas_without_place(subject, notices);
  return subject;
}

}  // namespace gsom::clusters
