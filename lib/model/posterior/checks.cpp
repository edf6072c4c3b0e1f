#include "model/posterior/checks.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/memory.hpp"
#include "base/settings.hpp"
#include "base/words.hpp"
#include "model/posterior/family.hpp"
#include "model/posterior/tuning.hpp"

namespace gsom::posterior {
namespace {

void check_labels(int areas, int periods, const Labels& labels) {
  const auto check_size = [](const auto& list, int wanted, const char* name, const char* of) {
    if (!list.empty() && std::ssize(list) != wanted)
      fail("There are {} {} for {} {}.", list.size(), name, wanted, of);
  };
  check_size(labels.ids, areas, "ids", "areas");
  check_size(labels.groups, areas, "groups", "areas");
  check_size(labels.periods, periods, "labels", "periods");
  check_size(labels.times, periods, "times", "periods");
  for (std::size_t period = 0; period < labels.times.size(); ++period) {
    if (!std::isfinite(labels.times[period]) ||
        (period > 0 && labels.times[period] <= labels.times[period - 1]))
      fail("The time of period {} is {}, but the times must be finite, and rise.", period + 1,
           labels.times[period]);
  }
}

void check_draws(double cells, int draws) {
  const double most = std::min<double>(limits::drawn_values, usable_memory() / 2 / sizeof(double));
  if (cells * draws <= most && draws <= limits::draws) return;
  refuse({"too_many_draws",
          fmt::format(
              "{} draws of {} values are too many: the limits are {} draws, and {} numbers in all.",
              words::number_text(draws, 12), words::number_text(cells, 12),
              words::number_text(limits::draws, 12), words::number_text(most, 3)),
          fmt::format("Give at most {}, or fewer periods.",
                      setting("draws", std::to_string(static_cast<int>(
                                           std::min<double>(most / cells, limits::draws)))))});
}

void note_unused_settings(const EstimateModel& model, Notices& notices) {
  const auto note = [&](bool given, const char* name) {
    if (given)
      notices.push_back(
          {"no_effect", fmt::format("{} has no effect without periods.", setting(name))});
  };
  note(model.baseline.has_value(), "baseline");
  note(model.change != ChangeKind::rate, "change");
  note(model.change_threshold.has_value(), "change_threshold");
}

/// A rate or a share that is taken for a count says almost nothing under the loss of counts, and
/// the result would be the prior's.
void refuse_tiny_counts(const Observations& data) {
  const Vector most =
      (data.size.array() > 0).select((data.upper.array() > 0).select(data.upper, data.value), 0);
  if (most.sum() == 0 || most.sum() >= tuning::prior::fewest_cases) return;
  int cell = 0;
  most.maxCoeff(&cell);
  throw NoticeError<CellError>(
      {"too_few_cases",
       fmt::format(
           "This is the largest count, and all of them add up to {:.2g}, which is less than "
           "one case.",
           most.sum()),
       fmt::format("If they are rates or shares, give the counts, or {}.",
                   setting("loss", "gaussian"))},
      cell % data.areas, cell / data.areas);
}

void check_threshold_rate(const Observations& data, const Signal& signal,
                          const EstimateModel& model) {
  if (!data.counts() || signal.population.empty()) {
    refuse({"loss_settings",
            fmt::format("{} needs counts and their {}.", setting("threshold_rate"),
                        setting("population")),
            fmt::format("For a risk, or for a value under the Gaussian loss, give {}.",
                        setting("threshold"))});
  }
  if (data.loss != LossKind::binomial || model.threshold_rate < model.per) return;
  refuse({"out_of_range",
          fmt::format("{} is {:g}, but no share of the trials can pass {:g}.",
                      setting("threshold_rate"), model.threshold_rate.value_or(0), model.per),
          fmt::format("Give it in the unit of {}.", setting("per"))});
}

void check_known_errors(const Observations& data, const Signal& signal, Notices& notices) {
  if (signal.weight.empty())
    fail("Known errors need weights: 1 over the square of each value's standard error.");
  const std::vector<int> areas = data.areas_where([&](int cell) {
    return !std::isnan(data.value[cell]) && std::isnan(signal.weight[cell % signal.weight.size()]);
  });
  if (areas.empty()) return;
  notices.push_back({"values_without_error",
                     fmt::format("Values with no standard error are taken as missing, in {}: {}.",
                                 words::counted(areas.size(), "area"), area_list(areas, 5)),
                     "", areas});
}

}  // namespace

void check_request(int areas, int periods, const EstimateModel& model, const Labels& labels,
                   Notices& notices) {
  check_labels(areas, periods, labels);
  if (periods == 1) note_unused_settings(model, notices);
  if (periods > limits::linked_periods && !model.beta) {
    refuse({"too_many_periods",
            fmt::format(
                "There are {} periods, past the limit of {} for one posterior over them all.",
                words::number_text(periods, 12), words::number_text(limits::linked_periods, 12)),
            fmt::format("Keep fewer, add them up into longer ones, or fit each alone with {}.",
                        setting("beta"))});
  }
  if (model.draws) check_draws(1.0 * areas * periods, *model.draws);
}

void check_data(const Observations& data, const Signal& signal, const EstimateModel& model,
                Notices& notices) {
  const bool counts = Family::of(data.loss).counts();
  if (model.threshold_rate) check_threshold_rate(data, signal, model);
  if (signal.known_errors) check_known_errors(data, signal, notices);
  // Under a smaller threshold, a change could be both rising and falling.
  const double no_change = counts ? 1 : 0;
  if (model.change_threshold < no_change && model.change_threshold) {
    refuse({"out_of_range",
            fmt::format("{} is {:g}, but must be at least {:g}.", setting("change_threshold"),
                        *model.change_threshold, no_change),
            "Give the size of a rise; a fall is measured against its opposite."});
  }
  if (counts) {
    check_range("threshold", Range::positive, model.threshold.value_or(1));
    refuse_tiny_counts(data);
  } else if (!model.beta && !signal.known_errors && model.dispersion != 1) {
    notices.push_back(
        {"no_effect",
         fmt::format(
             "{} has no effect under the Gaussian loss without {}, since the noise is learnt.",
             setting("dispersion"), setting("beta"))});
  }
}

}  // namespace gsom::posterior
