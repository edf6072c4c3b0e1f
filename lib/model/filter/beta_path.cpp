#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/fail.hpp"
#include "base/memory.hpp"
#include "base/read_number.hpp"
#include "base/settings.hpp"
#include "base/words.hpp"
#include "model/filter/filter_results.hpp"
#include "model/filter/filter_run.hpp"
#include "model/filter/path_results.hpp"
#include "model/result_parts.hpp"

namespace gsom {
namespace {

constexpr int longest_path = 1000;

void check_path_length(std::int64_t count) {
  if (count < 1 || count > longest_path)
    fail("The path has {} values of β, but must have from 1 to {}.", count, longest_path);
}

void check_path(const std::vector<double>& betas, const Signal& signal, const Model& model) {
  if (model.beta) {
    refuse({"beta_twice",
            fmt::format("Give {} or {}, not both.", setting("beta"), setting("beta_path"))});
  }
  check_path_length(std::ssize(betas));
  for (const double beta : betas) check_range("beta", Range::not_negative, beta);
  constexpr double bytes_for_each_value = 200;  // In a Fit, and in its table.
  const double bytes =
      bytes_for_each_value * static_cast<double>(signal.value.size() * betas.size());
  if (bytes > usable_memory()) {
    fail("The path's {} fits would need {:.3g} GB, and {:.3g} GB can be used here. Ask for fewer.",
         betas.size(), bytes / 1e9, usable_memory() / 1e9);
  }
}

template <class Number>
bool read_whole(std::string_view text, Number& number) {
  text = words::trimmed(text);
  const auto [end, error] = read_number(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

}  // namespace

std::vector<double> beta_range(double first, double last, int count) {
  if (!(first > 0 && last > 0) || !std::isfinite(first + last)) {
    fail(
        "The path runs from {} to {}, but its steps are even in the logarithm, so both must be "
        "finite and above 0.",
        first, last);
  }
  check_path_length(count);
  if ((count == 1) != (first == last))
    fail("A path from {} to {} cannot have {}.", first, last,
         words::counted(count, "distinct value"));
  std::vector<double> betas(count, first);
  // In base 10, whole powers of ten come out exact.
  for (int i = 1; i < count - 1; ++i)
    betas[i] =
        std::pow(10, (std::log10(first) * (count - 1 - i) + std::log10(last) * i) / (count - 1));
  betas.back() = last;
  return betas;
}

std::vector<double> parse_beta_path(std::string_view text) {
  const std::size_t dots = text.find(".."), colon = text.rfind(':');
  double first = 0, last = 0;
  int count = 0;
  if (colon == std::string_view::npos || dots > colon ||
      text.find("...") != std::string_view::npos || !read_whole(text.substr(0, dots), first) ||
      !read_whole(text.substr(dots + 2, colon - dots - 2), last) ||
      !read_whole(text.substr(colon + 1), count)) {
    fail("The path is {}, but must be written FIRST..LAST:N, as in 0.01..10:7.",
         words::shown(text));
  }
  return beta_range(first, last, count);
}

std::vector<Fit> filter_path(const Graph& graph, const Signal& signal,
                             const std::vector<double>& betas, const Model& model,
                             const Options& options, const Progress& progress, Notices& notices) {
  check_path(betas, signal, model);
  const std::size_t middle = middle_of_path(betas.size());
  Model at_middle = model;
  at_middle.beta = betas[middle];
  FilterRun run(graph, signal, at_middle, options, progress, notices);

  // Upwards, since a small β is the easier one to solve from nothing.
  std::vector<int> order(betas.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int step) { return betas[step]; });
  std::vector<Fit> fits(betas.size());
  for (int done = 0; const int step : order) {
    fits[step] = run.fit(betas[step]);
    if (progress) progress(++done, static_cast<int>(betas.size()));
  }
  run.warn_of_choice(fits[middle], notices);
  for (std::size_t step = 0; step < fits.size(); ++step) {
    const std::size_t before = notices.size();
    note_convergence(options, fits[step].solver, notices);
    if (notices.size() > before)
      notices.back().text.insert(0, fmt::format("β = {:.4g}: ", betas[step]));
  }
  return fits;
}

ResultTable table_of_path(const std::vector<Fit>& fits, const Signal& signal) {
  ResultTable table = table_of(fits[middle_of_path(fits.size())], signal);
  for (const Fit& fit : fits) {
    const ResultTable& step = table.path.emplace_back(table_of(fit, signal));
    ResultColumn shown = *step.find(fit.rate.empty() ? "filtered" : "rate");
    shown.name = fmt::format("path_{}", table.path.size());
    shown.label += " at β = " + words::number_text(fit.model.beta.value_or(0));
    table.columns.push_back(std::move(shown));
  }
  // If one fit is marked as not converged, the others need the same columns.
  if (std::ranges::all_of(table.path, [](const ResultTable& step) { return step.facts.converged; }))
    return table;
  for (ResultTable& step : table.path) {
    if (!step.facts.converged) continue;
    step.columns.push_back({"converged", ResultColumn::Type::boolean, "", "Converged",
                            std::vector<double>(signal.value.size(), 1)});
  }
  return table;
}

std::vector<Fit> trend_filter_path(const Graph& graph, const Signal& signal,
                                   const std::vector<double>& betas, const Model& model,
                                   const Options& options, const Progress& progress) {
  Notices notices;
  std::vector<Fit> fits = filter_path(graph, signal, betas, model, options, progress, notices);
  for (Fit& fit : fits) fit.warnings = array_wording(Wording::Style::cpp).say(notices);
  return fits;
}

}  // namespace gsom
