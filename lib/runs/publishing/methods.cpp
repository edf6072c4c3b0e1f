#include "runs/publishing/methods.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "base/words.hpp"
#include "gsom/version.hpp"

namespace gsom::runs::publication {
namespace {

struct Work {
  const char *in_text, *in_full;
};
constexpr Work minka{"Minka 2001",
                     "Minka TP (2001). Expectation propagation for approximate Bayesian inference. "
                     "*Uncertainty in Artificial Intelligence*, 362–369."};
constexpr Work marshall{"Marshall 1991",
                        "Marshall RJ (1991). Mapping disease and mortality rates using empirical "
                        "Bayes estimators. *Applied Statistics* 40(2), 283–294."};
constexpr Work newton{"Newton et al. 2004",
                      "Newton MA, Noueiry A, Sarkar D, Ahlquist P (2004). Detecting differential "
                      "gene expression with a semiparametric hierarchical mixture method. "
                      "*Biostatistics* 5(2), 155–176."};
constexpr Work tiwari{"Tiwari et al. 2006",
                      "Tiwari RC, Clegg LX, Zou Z (2006). Efficient interval estimation for "
                      "age-adjusted cancer rates. *Statistical Methods in Medical Research* 15(6), "
                      "547–569."};
constexpr Work wang{"Wang et al. 2016",
                    "Wang Y-X, Sharpnack J, Smola AJ, Tibshirani RJ (2016). Trend filtering on "
                    "graphs. *Journal of Machine Learning Research* 17(105), 1–41."};

/// A user's words stay text, wherever the Markdown is rendered.
std::string as_markdown(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view(R"(\`*_[]|~$@^!#)").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c == '<'                              ? "&lt;"
               : c == '>'                            ? "&gt;"
               : c == '&'                            ? "&amp;"
               : static_cast<unsigned char>(c) < ' ' ? " "
                                                     : std::string(1, c);
  }
  return escaped;
}

std::string percent(double share) { return fmt::format("{:.3g} %", 100 * share); }
std::string in_full(double number) { return words::number_text(number, 12); }
std::string many(double count, const std::string& noun) {
  return fmt::format("{} {}{}", in_full(count), noun, count == 1 ? "" : "s");
}

class MethodsWriter {
 public:
  MethodsWriter(const Run& run, const study::Study& study, const EstimateModel& model)
      : record_(run.record),
        table_(run.table),
        facts_(run.table.facts),
        study_(study),
        model_(model),
        counts_(facts_.model.loss != LossKind::gaussian) {}

  std::string text() && {
    describe_data();
    describe_likelihood();
    describe_prior();
    describe_slopes();
    describe_signals();
    describe_validation();
    describe_mask();
    say("The analysis used gsom {}.", version());
    return fmt::format("{}\n\n**References**\n\n- {}\n", fmt::join(sentences_, " "),
                       fmt::join(references_, "\n- "));
  }

 private:
  template <class... Args>
  void say(fmt::format_string<Args...> format, Args&&... args) {
    sentences_.push_back(fmt::format(format, std::forward<Args>(args)...));
  }
  std::string cite(const Work& work) {
    references_.insert(work.in_full);
    return fmt::format("({})", work.in_text);
  }
  double number(const char* path) const {
    const Record& found = record_.at(Record::json_pointer(path));
    return found.is_number() ? found.get<double>() : std::nan("");
  }
  const char* cell() const { return table_.periods.size() > 1 ? "area-period" : "area"; }
  bool by_stratum() const { return study_.signal.strata.size() > 0; }

  void describe_data() {
    const std::vector<std::string>& periods = table_.periods;
    const std::vector<double>& totals = table_.overall->numbers("observed");
    const double total = std::accumulate(totals.begin(), totals.end(), 0.0);
    const std::string values = !counts_            ? "values"
                               : std::isnan(total) ? "counts"
                                                   : many(std::round(total), "event");
    say("We analysed {}{} in {}{}.", values,
        study_.name.empty() || study_.name.starts_with('(')
            ? ""
            : fmt::format(" (“{}”)", as_markdown(study_.name)),
        many(number("/areas"), "area"),
        periods.size() < 2
            ? ""
            : fmt::format(" over {} periods, from {} to {}", periods.size(),
                          as_markdown(periods.front()), as_markdown(periods.back())));
    const auto islands = static_cast<double>(record_.at("islands").size());
    say("The areas were joined by {} between neighbours, {:.1f} for each on average{}.",
        many(number("/edges"), record_.contains("edge_weights") ? "weighted link" : "link"),
        number("/degrees/mean"), islands > 0 ? fmt::format("; {} had none", in_full(islands)) : "");
    const Signal& signal = study_.signal;
    double ranges = 0;
    for (std::size_t at = 0; at < signal.upper.size(); ++at)
      ranges += signal.upper[at] > signal.value[at] ? 1 : 0;
    if (ranges > 0 && counts_) {
      say("For {} the source gave only a range, and the likelihood was that of the range.",
          many(ranges, cell()));
    }
    if (const double filled = number("/statuses/filled"); filled > 0)
      say("The estimates for {} with no usable data rest on the others.", many(filled, cell()));
  }

  void describe_likelihood() {
    const Signal& signal = study_.signal;
    if (!counts_) {
      say("Values were taken as Gaussian, with {}.",
          signal.known_errors
              ? "their known standard errors"
              : fmt::format("a noise of standard deviation {:.3g}{}", number("/noise"),
                            signal.weight.empty() ? "" : " at unit weight"));
      return;
    }
    say("Counts were taken as {}{}.",
        facts_.model.loss == LossKind::binomial ? "binomial, given the numbers of trials"
        : by_stratum()        ? fmt::format("Poisson in each of {} strata, given their populations",
                                            signal.strata.size())
        : signal.standardised ? "Poisson, given expected counts from indirect standardisation"
        : !signal.expected.empty()   ? "Poisson, given the expected counts"
        : !signal.population.empty() ? "Poisson, given the populations at risk"
                                     : "Poisson",
        model_.dispersion == 1 ? ""
                               : fmt::format(", with {:g} times that variance", model_.dispersion));
    if (signal.reference_rate)
      say("The expected counts of all periods used the rates of one reference period.");
    if (facts_.standard.empty()) return;
    say("Rates {} were directly standardised to {}, and the unsmoothed ones have modified gamma "
        "intervals {}.",
        table_.find("rate")->unit, as_markdown(facts_.standard), cite(tiwari));
  }

  void describe_prior() {
    const char* const quantity = !counts_                                  ? "underlying value"
                                 : facts_.model.loss == LossKind::binomial ? "log odds"
                                                                           : "log rate";
    double exact = 0;
    bool joint = false;
    for (const Record& member : record_.at("blend")) {
      joint = joint || member.at("member") == "joint";
      exact += member.at("member") == "mode" ? member.at("weight").get<double>() : 0;
    }
    const bool own_effects = model_.area_effects.value_or(model_.beta ? 0 : 1) > 0;
    if (joint) {
      say("One Bayesian model spanned all the areas{}. In it the {} was the sum of a common "
          "level{} a Gaussian Markov random field over the neighbours{}, whose variances were "
          "estimated from the data.",
          !by_stratum()               ? " and periods"
          : table_.periods.size() > 1 ? ", strata and periods"
                                      : " and strata",
          quantity, own_effects ? "," : " and",
          own_effects ? ", a term for each area's own course and a heavy-tailed term for each cell"
                      : "");
    } else {
      const std::optional<int> order = model_.beta ? model_.order.value_or(2) : model_.order;
      say("The {} had a graph trend filtering prior {} of {}{}. {}.", quantity, cite(wang),
          order ? fmt::format("order {}", *order) : "orders 1 and 2",
          own_effects ? ", plus a heavy-tailed effect for each area" : "",
          model_.beta
              ? fmt::format("The penalty was fixed at {:g}{}", *model_.beta,
                            table_.periods.size() > 1 ? ", and each period fitted alone" : "")
              : "The amount of smoothing was estimated from the data");
    }
    say("The posterior was approximated by expectation propagation {}{}.", cite(minka),
        facts_.converged ? "" : ", which did not converge");
    if (std::lround(100 * exact) > 0) {
      say("It was averaged with piecewise constant trend filter fits {}, which took {:.0f} % of "
          "the "
          "weight by their estimated prediction error.",
          cite(wang), 100 * exact);
    }
    say("We report means with {} credible intervals.", percent(model_.level));
  }

  void describe_slopes() {
    std::vector<std::string> slopes;
    for (const auto& [name, slope, lower, upper] : table_.slopes) {
      slopes.push_back(
          fmt::format("{}, {:.3g} ({:.3g} to {:.3g})", as_markdown(name), slope, lower, upper));
    }
    if (!slopes.empty())
      say("Covariates entered linearly, with these slopes for one unit: {}.",
          fmt::join(slopes, "; "));
  }

  void describe_signals() {
    const double threshold = facts_.threshold.value_or(1);
    const std::string reference =
        model_.threshold_rate   ? "a rate of " + in_full(*model_.threshold_rate)
        : counts_               ? "a relative risk of " + words::number_text(threshold, 4)
        : std::isnan(threshold) ? "each period's mean"
                                : "a value of " + words::number_text(threshold, 4);
    say("Against {}, we flagged {} as high and {} as low, by their posterior probabilities, with "
        "the expected share of false flags in each list held to {} {}.",
        reference, many(number("/signals/high"), cell()), in_full(number("/signals/low")),
        percent(model_.fdr), cite(newton));
    if (!record_.contains("trends")) return;
    say("By the same rule, against {}, we flagged {} as rising and {} as falling{}{}.",
        as_markdown(facts_.change_baseline), in_full(number("/trends/rising")),
        in_full(number("/trends/falling")),
        model_.change == ChangeKind::risk ? " relative to the whole map" : "",
        model_.change_threshold
            ? fmt::format(", by {}more than {:g}", counts_ ? "a factor of " : "",
                          *model_.change_threshold)
            : "");
  }

  void describe_validation() {
    if (!record_.contains("validation") || record_.at("validation").is_null()) return;
    say("To validate the model, {} into {} parts, each of which was predicted from the others.",
        counts_ ? "the events were dealt at random" : "each value was split, by adding noise,",
        number("/validation/folds"));
    say("The mean held-out deviance was {:.3f}, against {:.3f} with no smoothing, {:.3f} for a "
        "flat "
        "map and {:.3f} for global empirical Bayes {}, and {} of the held-out values lay in their "
        "{} prediction intervals.",
        number("/validation/deviance"), number("/validation/no_smoothing/deviance"),
        number("/validation/flat/deviance"), number("/validation/empirical_bayes/deviance"),
        cite(marshall), percent(number("/validation/coverage")), percent(model_.level));
    if (record_.at("validation").at("biased").get<bool>())
      say("Those scores leave out the counts that were given as ranges, and so favour less "
          "smoothing.");
  }

  void describe_mask() {
    if (facts_.mask == 0) return;
    say("Counts from 1 to {} took part in the fit but are not shown, nor are those from which they "
        "could be found by subtraction ({} in all). An estimate is marked as unreliable if its "
        "interval is at least as wide as itself ({}).",
        facts_.mask - 1, many(number("/mask/areas"), cell()),
        many(number("/mask/unreliable"), cell()));
  }

  const Record& record_;
  const ResultTable& table_;
  const ResultFacts& facts_;
  const study::Study& study_;
  const EstimateModel& model_;
  bool counts_;
  std::vector<std::string> sentences_;
  std::set<std::string> references_;
};

}  // namespace

std::string methods_of(const Run& run, const study::Study& study, const EstimateModel& model) {
  return MethodsWriter(run, study, model).text();
}

}  // namespace gsom::runs::publication
