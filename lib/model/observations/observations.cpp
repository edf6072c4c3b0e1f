#include "model/observations/observations.hpp"

#include <cstdint>
#include <numeric>
#include <set>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/undeclared_codes.hpp"
#include "base/words.hpp"
#include "model/observations/implausible_counts.hpp"
#include "solver/losses/counts.hpp"
#include "solver/losses/gaussian.hpp"

namespace gsom {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

[[noreturn]] void refuse_cell(const Observations& data, int cell, const Notice& notice) {
  throw NoticeError<CellError>(notice, cell % data.areas, cell / data.areas);
}

std::string if_a_code() {
  return fmt::format("If it is a code for no data, name it with {}.", setting("missing"));
}

/// One entry for each cell, from one for each cell or area. Empty stays empty.
Vector for_each_cell(const Observations& data, const std::vector<double>& given,
                     std::string_view name) {
  if (given.empty()) return {};
  if (std::ssize(given) != data.areas && std::ssize(given) != data.cells()) {
    fail("There are {} entries of {} for {} areas in {} period(s).", given.size(), name, data.areas,
         data.periods);
  }
  Vector cells(data.cells());
  for (int cell = 0; cell < data.cells(); ++cell) {
    cells[cell] = given[cell % given.size()];
    if (cells[cell] < 0 || cells[cell] > limits::value) {
      refuse_cell(data, cell,
                  {"bad_exposure",
                   fmt::format("The {} is {}, but must be a finite number that is not negative.",
                               name, cells[cell]),
                   if_a_code()});
    }
  }
  return cells;
}

void read_values(const Signal& signal, Observations& data) {
  if (std::ssize(signal.value) != data.cells() ||
      (!signal.upper.empty() && signal.upper.size() != signal.value.size())) {
    fail("There are {} values and {} upper bounds for {} areas in {} period(s).",
         signal.value.size(), signal.upper.size(), data.areas, data.periods);
  }
  data.value = Vector::Map(signal.value.data(), data.cells());
  data.upper.setConstant(data.cells(), no_value);
  std::copy(signal.upper.begin(), signal.upper.end(), data.upper.begin());
  for (int cell = 0; cell < data.cells(); ++cell) {
    const double value = data.value[cell], upper = data.upper[cell];
    if (std::abs(value) > limits::value) {
      refuse_cell(
          data, cell,
          {"too_large", fmt::format("The value {} is too large to filter.", value), if_a_code()});
    }
    if (upper < value || (data.counts() && upper > value && std::floor(upper) < value)) {
      refuse_cell(data, cell,
                  {"empty_range", fmt::format("No count lies between {} and {}.", value, upper),
                   fmt::format("Check {}.", setting("suppressed"))});
    }
  }
}

void check_for_codes(const Signal& signal, PreparedSignal& prepared) {
  const Observations& data = prepared.observations;
  const auto code = find_undeclared_code(signal.value, data.counts());
  if (!code) return;
  const int cell = static_cast<int>(code->cell);
  Notice notice = code->notice;
  notice.areas = {cell % data.areas};
  if (code->fatal) {
    notice.text = fmt::format("The value {} {}", signal.value[cell], notice.text);
    refuse_cell(data, cell, notice);
  }
  notice.text =
      fmt::format("{} (area {}) {}", signal.value[cell], area_list(notice.areas), notice.text);
  prepared.notices.push_back(std::move(notice));
}

void note_counts_without_exposure(const Vector& base, PreparedSignal& prepared) {
  const Observations& data = prepared.observations;
  const Exposure& exposure = prepared.exposure;
  const auto left_out = [&](int cell) { return !(base[cell] > 0) && data.value[cell] > 0; };
  double cases = 0;
  for (int cell = 0; cell < base.size(); ++cell) cases += left_out(cell) ? data.value[cell] : 0;
  if (cases == 0) return;
  const std::vector<int> named = data.areas_where(left_out);
  prepared.notices.push_back(
      {"counts_without_exposure",
       fmt::format("Found cases in {} with a zero or missing {}: {}.{}",
                   words::counted(named.size(), "area"),
                   exposure.is_population ? "population" : "expected count", area_list(named, 5),
                   data.counts() ? fmt::format(" The fit leaves out {:g} in all.", cases) : ""),
       "", named});
}

/// The one rate that fits a period best. Without suppressed counts it is Σ counts / Σ people.
double overall_rate(const Observations& period) {
  const auto used = period.size.array() > 0;
  const double lowest = used.select(period.value, 0).sum(), people = period.size.sum();
  const double rate = people > 0 ? lowest / people : no_value;
  const bool suppressed = (used && period.upper.array() > period.value.array()).any();
  if (!suppressed || rate == 0 || (period.loss == LossKind::binomial && rate == 1)) return rate;
  std::vector<int> cells(period.cells());
  std::iota(cells.begin(), cells.end(), 0);
  const double best = period.make_loss()->common_value(cells, 0, -60, 60);
  return period.loss == LossKind::binomial ? logistic(best) : std::exp(best);
}

/// Whether a rate leaves the areas room to differ: it does not if nobody, or everybody, is a case.
bool is_open_rate(double rate, LossKind loss) {
  return rate > 0 && (loss != LossKind::binomial || rate < 1);
}

/// Stands in for a period's rate that is not open. It only sets where a fit starts.
double provisional_rate(double rate, double people, double whole_rate) {
  constexpr double half_a_case = 0.5;
  if (std::isnan(rate)) return whole_rate;
  return rate == 0 ? std::min(whole_rate, half_a_case / people)
                   : std::max(whole_rate, 1 - half_a_case / people);
}

void set_count_sizes(PreparedSignal& prepared, const Vector& expected, bool rescale,
                     EmptyPeriods empty_periods) {
  Observations& data = prepared.observations;
  Exposure& exposure = prepared.exposure;
  const bool binomial = data.loss == LossKind::binomial;
  const Vector base = expected.size() > 0          ? expected
                      : exposure.people.size() > 0 ? exposure.people
                                                   : Vector::Ones(data.cells());
  data.size = (base.array() > 0 && !data.value.array().isNaN()).select(base, 0);
  for (int cell = 0; binomial && cell < data.cells(); ++cell) {
    if (data.size[cell] > 0 && data.value[cell] > data.size[cell]) {
      refuse_cell(data, cell,
                  {"too_many_positives",
                   fmt::format("There are {} positives out of only {} trials.", data.value[cell],
                               data.size[cell]),
                   fmt::format("Correct the row, swap {} and {}, or use {}.", setting("value"),
                               setting("population"), setting("loss", "poisson"))});
    }
  }

  if (binomial) data.offset.setZero(data.cells());
  exposure.expected = base;
  exposure.scaled_to_cases = rescale;
  const double whole_rate =
      rescale && empty_periods == EmptyPeriods::estimated ? overall_rate(data) : no_value;
  for (int period = 0; period < data.periods; ++period) {
    const auto cells = Eigen::seqN(period * data.areas, data.areas);
    double rate = rescale ? overall_rate(data.window(period, 1)) : 1;
    if (!is_open_rate(rate, data.loss) && is_open_rate(whole_rate, data.loss))
      rate = provisional_rate(rate, data.size(cells).sum(), whole_rate);
    exposure.overall_rate[period] = rate;
    exposure.expected(cells) *= rate;
    // Where nothing or everything is a case, the overall rate says all there is to say.
    if (!is_open_rate(rate, data.loss)) {
      data.size(cells).setZero();
    } else if (binomial) {
      exposure.course[period] = std::log(rate / (1 - rate));
      data.offset(cells).setConstant(exposure.course[period]);
    } else {
      exposure.course[period] = std::log(rate);
      data.size(cells) *= rate;
    }
  }
}

/// The rate that the expected counts come to over each period's observed areas.
void set_standardised_rates(PreparedSignal& prepared, EmptyPeriods empty_periods) {
  Observations& data = prepared.observations;
  Exposure& exposure = prepared.exposure;
  exposure.scaled_to_cases = true;
  const auto used = (!data.value.array().isNaN() && exposure.people.array() > 0).eval();
  const Vector expected = used.select(exposure.expected, 0),
               people = used.select(exposure.people, 0);
  const double whole_rate = expected.sum() / people.sum();
  for (int period = 0; period < data.periods; ++period) {
    const auto cells = Eigen::seqN(period * data.areas, data.areas);
    double& rate = exposure.overall_rate[period];
    rate = expected(cells).sum() / people(cells).sum();
    if (!(rate > 0) && whole_rate > 0 && empty_periods == EmptyPeriods::estimated) {
      // With no case, the period has no rates for its strata either.
      rate = provisional_rate(rate, people(cells).sum(), whole_rate);
      exposure.expected(cells) = rate * exposure.people(cells);
      data.size(cells) = rate * people(cells);
    }
    if (rate > 0) exposure.course[period] = std::log(rate);
  }
}

void set_weights(PreparedSignal& prepared, const Vector& weights) {
  Observations& data = prepared.observations;
  Exposure& exposure = prepared.exposure;
  const auto suppressed = (!data.upper.array().isNaN()).eval();
  if (suppressed.any()) {
    prepared.notices.push_back(
        {"suppressed_as_missing",
         fmt::format("{} suppressed value(s) count as missing under the {} loss.",
                     suppressed.count(), name_of(data.loss)),
         fmt::format("Give {} or {} to use their ranges.", setting("population"),
                     setting("loss", "poisson"))});
  }
  data.size = weights.size() > 0 ? weights : Vector::Ones(data.cells());
  data.size =
      (data.size.array() > 0 && !data.value.array().isNaN() && !suppressed).select(data.size, 0);
  if (exposure.people.size() == 0) return;
  prepared.notices.push_back(
      {"exposure_unused",
       fmt::format("Under the {} loss the {} takes no part in the fit: the counts are smoothed, "
                   "and only then "
                   "divided by it, so a small area beside large ones gets far too high a rate.",
                   name_of(data.loss), exposure.is_population ? "population" : "expected count"),
       fmt::format("To smooth rates, give {}.", setting("loss", "poisson"))});
  exposure.expected = exposure.people;
  for (int period = 0; period < data.periods; ++period) {
    const auto cells = Eigen::seqN(period * data.areas, data.areas);
    const auto used = (data.size(cells).array() > 0 && exposure.people(cells).array() > 0).eval();
    const double rate =
        used.select(data.value(cells), 0).sum() / used.select(exposure.people(cells), 0).sum();
    exposure.overall_rate[period] = exposure.is_population ? rate : 1;
    exposure.expected(cells) *= exposure.overall_rate[period];
  }
}

}  // namespace

std::shared_ptr<const Separable> Observations::make_loss() const {
  switch (loss) {
    case LossKind::poisson:
      return std::make_shared<Poisson>(Counts{value, upper, size});
    case LossKind::binomial:
      return std::make_shared<Binomial>(Counts{value, upper, size}, offset);
    case LossKind::cauchy:
      return std::dynamic_pointer_cast<const Separable>(std::shared_ptr<const Loss>(
          cauchy_loss((size.array() > 0).select(value, no_value), cauchy_scale)));
    case LossKind::huber:
      return std::dynamic_pointer_cast<const Separable>(
          std::shared_ptr<const Loss>(huber_loss(value, cauchy_scale, size)));
    case LossKind::gaussian:
      break;
  }
  return std::make_shared<Gaussian>(value, size);
}

std::vector<int> Observations::areas_where(const std::function<bool(int)>& holds_in_cell) const {
  std::set<int> found;
  for (int cell = 0; cell < cells(); ++cell) {
    if (holds_in_cell(cell)) found.insert(cell % areas);
  }
  return {found.begin(), found.end()};
}

Observations Observations::window(int first_period, int count) const {
  const auto part = [&](const Vector& whole) {
    return whole.size() > 0 ? Vector(whole(Eigen::seqN(first_period * areas, count * areas)))
                            : whole;
  };
  return {loss, areas, count, cauchy_scale, part(value), part(upper), part(size), part(offset)};
}

PreparedSignal prepare_signal(int areas, const Signal& signal, const Model& model,
                              EmptyPeriods empty_periods) {
  if (areas < 1 || signal.periods < 1 || std::int64_t{areas} * signal.periods > limits::nodes) {
    fail("{} areas in {} period(s) is outside the limit of 1 to {} values.", areas, signal.periods,
         limits::nodes);
  }
  const bool exposed = !signal.population.empty() || !signal.expected.empty();
  PreparedSignal prepared;
  Observations& data = prepared.observations;
  data.loss = model.loss.value_or(exposed ? LossKind::poisson : LossKind::gaussian);
  data.areas = areas;
  data.periods = signal.periods;
  data.cauchy_scale = model.scale;
  if (data.loss == LossKind::binomial && (signal.population.empty() || !signal.expected.empty())) {
    refuse({"loss_settings",
            fmt::format("The binomial loss needs the number of trials as {}, and no {}.",
                        setting("population"), setting("expected"))});
  }
  if (data.loss != LossKind::gaussian && data.loss != LossKind::huber && !signal.weight.empty()) {
    refuse(
        {"loss_settings",
         fmt::format("Weights go with the Gaussian loss and Huber's, not the {} one.",
                     name_of(data.loss)),
         fmt::format("Leave out {}, or give {}.", setting("weight"), setting("loss", "gaussian"))});
  }
  read_values(signal, data);
  check_for_codes(signal, prepared);

  const Vector expected = for_each_cell(data, signal.expected, "expected count");
  Exposure& exposure = prepared.exposure;
  exposure.is_population = !signal.population.empty();
  exposure.people =
      exposure.is_population ? for_each_cell(data, signal.population, "population") : expected;
  exposure.overall_rate.assign(data.periods, no_value);
  exposure.course.assign(data.periods, 0);
  note_counts_without_exposure(expected.size() > 0 ? expected : exposure.people, prepared);
  if (data.counts()) {
    // Expected counts are taken as given, unless one set has to serve several periods.
    set_count_sizes(prepared, expected, std::ssize(signal.expected) != data.cells(), empty_periods);
    if (expected.size() > 0 && exposure.scaled_to_cases) {
      prepared.notices.push_back(
          {"expected_scaled",
           "The expected counts are the same in every period, so they are scaled to each period's "
           "total: a risk compares an area with the whole map, and a rate with its expected count.",
           "",
           {},
           Notice::Severity::note});
    }
    if (exposure.is_population && expected.size() > 0) {
      exposure.overall_rate.assign(data.periods, no_value);
      if (signal.standardised && signal.reference_rate) {
        exposure.overall_rate.assign(data.periods, *signal.reference_rate);
      } else if (signal.standardised) {
        set_standardised_rates(prepared, empty_periods);
      }
    }
  } else {
    set_weights(prepared, for_each_cell(data, signal.weight, "weight"));
  }
  note_implausible_counts(prepared);
  const auto usable = [&](double rate) { return data.counts() && !std::isnan(rate); };
  if (data.size.isZero(0) &&
      std::none_of(exposure.overall_rate.begin(), exposure.overall_rate.end(), usable)) {
    prepared.notices.push_back(
        {"no_values", "No area has a usable value, so nothing could be estimated."});
  }
  return prepared;
}

}  // namespace gsom
