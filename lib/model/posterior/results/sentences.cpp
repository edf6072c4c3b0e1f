#include "model/posterior/results/sentences.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <span>

#include "base/words.hpp"
#include "model/posterior/family.hpp"
#include "model/result_parts.hpp"

namespace gsom::posterior {
namespace {

std::string percent(double share) { return fmt::format("{:g} %", 100 * share); }

std::string member_in_words(const Estimate& estimate, const BlendMember& member) {
  if (member.member == "joint")
    return estimate.raw_rate_lower.empty() ? "joint posterior over areas and periods"
           : estimate.change.empty()       ? "joint posterior over areas and strata"
                                           : "joint posterior over areas, strata and periods";
  std::string text =
      fmt::format("{} at order {} (beta {:.3g}",
                  member.member == "mode" ? "exact fit" : "posterior", member.order, member.beta);
  if (member.area_effects > 0) text += fmt::format(", area effects {:.3g}", member.area_effects);
  return text + ")";
}

/// The exact fits are many and alike, so they are named together. So are the parts of the lasting
/// map.
std::string blend_in_words(const Estimate& estimate) {
  const bool joint = estimate.blend.back().member == "joint";
  const auto share = [](double weight) { return std::lround(100 * weight); };
  double together = 0;
  std::vector<std::string> parts;
  for (const BlendMember& member : estimate.blend) {
    if (member.member == "mode" || (joint && member.member != "joint")) {
      together += member.weight;
    } else if (share(member.weight) == 100) {
      return "the " + member_in_words(estimate, member);
    } else if (share(member.weight) > 0) {
      parts.push_back(
          fmt::format("{} % {}", share(member.weight), member_in_words(estimate, member)));
    }
  }
  if (share(together) > 0) {
    parts.push_back(fmt::format("{} % {}", share(together),
                                joint
                                    ? "the same with its lasting map fitted to all the data at once"
                                    : "exact fits at order 1"));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string signals_in_words(const Estimate& estimate) {
  return fmt::format("Signals: {} high and {} low, against {}; about {} of each may be false.",
                     std::ranges::count(estimate.signal, 1),
                     std::ranges::count(estimate.signal, -1), threshold_in_words(estimate),
                     percent(estimate.model.fdr));
}

std::string trends_in_words(const Estimate& estimate) {
  const auto last =
      std::span(estimate.trend).last(estimate.trend.size() / estimate.overall->filtered.size());
  return fmt::format(
      "Trends: {} rising and {} falling{}{}, against {}; in the last period, {} and {}.",
      std::ranges::count(estimate.trend, 1), std::ranges::count(estimate.trend, -1),
      estimate.model.change == ChangeKind::risk ? " relative to the whole map" : "",
      change_threshold_in_words(estimate), baseline_in_words(estimate.model),
      std::ranges::count(last, 1), std::ranges::count(last, -1));
}

/// Empty if the last period has no change.
std::string course_in_words(const Estimate& estimate) {
  const Estimate& overall = *estimate.overall;
  if (std::isnan(overall.change.back())) return "";
  const bool ratio = family_of(estimate).counts();
  return fmt::format(ratio ? fmt::runtime("The whole map's last rate is {:.3g} times that of {} "
                                          "({} interval {:.3g} to {:.3g}).")
                           : fmt::runtime("The whole map's last mean differs by {:.3g} from that "
                                          "of {} ({} interval {:.3g} to {:.3g})."),
                     overall.change.back(), baseline_in_words(estimate.model),
                     percent(estimate.model.level), overall.change_lower.back(),
                     overall.change_upper.back());
}

std::string share_in_words(const Estimate& estimate) {
  return fmt::format("{:.0f} % of the variation between areas has no spatial pattern.",
                     100 * estimate.unstructured_share);
}

std::string slope_in_words(const Estimate& estimate, std::size_t index) {
  const Slope& slope = estimate.covariates[index];
  const std::string text =
      fmt::format("Slope of {}: {:.3g} ({} interval {:.3g} to {:.3g})", words::shown(slope.name),
                  slope.estimate, percent(estimate.model.level), slope.lower, slope.upper);
  const std::string_view ratio = family_of(estimate).words().ratio;
  if (ratio.empty()) return text + ".";
  const double step = estimate.covariate_steps[index];
  return fmt::format("{}, {} ratio of {:.4g} for {}.", text, ratio, std::exp(step * slope.estimate),
                     step == 1 ? "one unit" : words::number_text(step, 4) + " units");
}

constexpr const char* confounding_in_words =
    "A slope is measured against the spatial trend. Where a covariate is itself smooth over the "
    "map, the trend takes up part of its effect (spatial confounding), so the slope can be "
    "smaller, and its interval wider, than in a regression without the trend. It is an "
    "association between areas, not between people.";

/// Nothing without periods.
void add_changes(const Estimate& estimate, std::vector<std::string>& lines) {
  if (estimate.change.empty()) return;
  lines.push_back(trends_in_words(estimate));
  if (std::string course = course_in_words(estimate); !course.empty())
    lines.push_back(std::move(course));
}

void add_slopes(const Estimate& estimate, std::vector<std::string>& lines) {
  for (std::size_t index = 0; index < estimate.covariates.size(); ++index)
    lines.push_back(slope_in_words(estimate, index));
  if (!estimate.covariates.empty()) lines.emplace_back(confounding_in_words);
}

}  // namespace

std::string threshold_in_words(const Estimate& estimate) {
  if (const std::optional<double> rate = estimate.model.threshold_rate)
    return fmt::format("a rate of {} per {}", words::number_text(*rate, 6),
                       words::number_text(estimate.model.per, 12));
  const double threshold = estimate.model.threshold.value_or(1);
  if (std::isnan(threshold)) return "each period's mean";
  return fmt::format("{} of {}", family_of(estimate).words().threshold,
                     words::number_text(threshold, 4));
}

std::string change_threshold_in_words(const Estimate& estimate) {
  const std::optional<double> threshold = estimate.model.change_threshold;
  if (!threshold) return "";
  return fmt::format(" by {}over {:g}", family_of(estimate).counts() ? "a factor " : "",
                     *threshold);
}

std::string baseline_in_words(const EstimateModel& model) {
  const std::string text(words::trimmed(model.baseline.value_or("1")));
  if (text == "1") return "the period before";
  if (words::all_digits(text)) return fmt::format("the mean of the {} periods before", text);
  return "the mean of " + words::replaced(text, "..", " to ");
}

std::string brief_of(const Estimate& estimate) {
  std::string brief = fmt::format(
      "{} model, with {} intervals{}", name_of(loss_of(estimate)), percent(estimate.model.level),
      estimate.solver.status == Status::converged ? "" : " (not converged)");
  brief.front() = static_cast<char>(std::toupper(brief.front()));
  return brief;
}

std::vector<Passage> describe_estimate(const Estimate& estimate) {
  const EstimateModel& model = estimate.model;
  Passage method{
      "The model",
      {loss_in_words(loss_of(estimate)) + " Each area borrows strength from its neighbours.",
       fmt::format("The estimates are means, from {}.", blend_in_words(estimate))}};
  if (std::isfinite(estimate.unstructured_share))
    method.paragraphs.push_back(share_in_words(estimate));
  std::vector<Passage> passages{
      {"How sure the map is",
       {fmt::format(
            "An area's underlying {} lies in its interval with a probability of about {}. The "
            "intervals are approximate, and are not for a new observation. Exceedance is the "
            "probability of lying above {}.",
            family_of(estimate).words().quantity, percent(model.level),
            threshold_in_words(estimate)),
        signals_in_words(estimate)}},
      method};
  add_changes(estimate, passages.front().paragraphs);
  if (!estimate.covariates.empty()) {
    Passage slopes{"Covariates", {}, "slopes"};
    add_slopes(estimate, slopes.paragraphs);
    passages.push_back(std::move(slopes));
  }
  return passages;
}

Passage describe_standard(const std::string& standard, bool has_reference) {
  return {"Standardised rates",
          {fmt::format("Rates are directly standardised to {}: each is the rate that an area would "
                       "have if its people were spread over the strata as the standard's are. "
                       "The estimated rate is made of a smoothed rate for each stratum, and the "
                       "observed one of the counts alone. "
                       "A risk is a standardised rate over the whole map's{}.",
                       standard, has_reference ? " in the reference periods" : "")}};
}

std::vector<std::string> summarise(const Estimate& estimate) {
  std::vector<std::string> lines{
      fmt::format("Model: {}; {}.", name_of(loss_of(estimate)), blend_in_words(estimate))};
  if (std::isfinite(estimate.noise))
    lines.push_back(fmt::format("Noise: standard deviation {:.3g}.", estimate.noise));
  if (std::isfinite(estimate.unstructured_share)) lines.push_back(share_in_words(estimate));
  add_slopes(estimate, lines);
  lines.push_back(signals_in_words(estimate));
  add_changes(estimate, lines);
  lines.push_back(fmt::format("Posterior: {} after {} and {:.3g} s.",
                              words::replaced(name_of(estimate.solver.status), "_", " "),
                              words::counted(estimate.solver.iterations, "sweep"),
                              estimate.solver.seconds));
  return lines;
}

}  // namespace gsom::posterior
