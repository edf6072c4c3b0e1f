#include "model/result_parts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/words.hpp"

namespace gsom {

ResultColumn status_column(const std::vector<AreaStatus>& statuses) {
  ResultColumn column{"status", ResultColumn::Type::text, "", "Status", {}};
  for (int code = 0; code <= static_cast<int>(AreaStatus::unknown); ++code)
    column.levels.emplace_back(name_of(static_cast<AreaStatus>(code)));
  for (const AreaStatus status : statuses) column.numbers.push_back(static_cast<int>(status));
  return column;
}

std::string rate_unit(const Signal& signal, double per) {
  constexpr int every_digit = 12;
  return signal.population.empty() ? "ratio to expected"
                                   : "per " + words::number_text(per, every_digit);
}

void finish_table(const Signal& signal, ResultTable& table) {
  using Type = ResultColumn::Type;
  const bool people = table.facts.has_population = !signal.population.empty();
  if (people || !signal.expected.empty()) {
    table.working.push_back({"exposure", Type::real, "", people ? "Population" : "Expected",
                             people ? signal.population : signal.expected});
  }
  if (signal.standardised) table.add("expected", "Expected", signal.expected);
  if (!signal.upper.empty()) {
    std::vector<double> least = signal.value;
    for (std::size_t cell = 0; cell < least.size(); ++cell) {
      if (std::isnan(signal.upper[cell])) least[cell] = signal.upper[cell];
    }
    table.working.push_back({"suppressed_low", Type::real, "", "At least", std::move(least)});
    table.working.push_back({"suppressed_high", Type::real, "", "At most", signal.upper});
  }
  if (!table.facts.converged) {
    table.columns.push_back(
        {"converged", Type::boolean, "", "Converged", std::vector<double>(signal.value.size(), 0)});
  }
}

std::string count_statuses(const ResultTable& table) {
  const ResultColumn& status = *table.find("status");
  std::string counts;
  for (int code = 0; code < std::ssize(status.levels); ++code) {
    if (const auto count = std::ranges::count(status.numbers, code); count > 0)
      counts += fmt::format("{}{} {}", counts.empty() ? "" : ", ", count, status.levels[code]);
  }
  return fmt::format("Values: {}.", counts);
}

std::string loss_in_words(LossKind loss) {
  switch (loss) {
    case LossKind::poisson:
      return "The values are taken as Poisson counts, so a rate that rests on few cases is "
             "smoothed more than one that rests on many.";
    case LossKind::binomial:
      return "The values are taken as counts out of a number of trials, so a share that rests on "
             "few trials is smoothed more than one that rests on many.";
    case LossKind::huber:
    case LossKind::cauchy:
      return "The values are taken as measurements with occasional wild errors, so a lone outlier "
             "has little pull.";
    default:
      return "The values are taken as measurements with ordinary (Gaussian) noise.";
  }
}

void note_convergence(const Options& options, const Summary& summary, Notices& notices) {
  if (summary.status == Status::converged) return;
  std::string cure = "Raise " + setting("tolerance");
  if (summary.status == Status::iteration_limit)
    cure = fmt::format("Raise {} or {}", setting("max_iterations"), setting("tolerance"));
  if (summary.status == Status::linear_solver_failed)
    cure = "Try another " + setting("linear_solver");
  notices.push_back(
      {"not_converged",
       fmt::format("Not converged ({}): the certificate is {:.2g}, and the tolerance {:g}. The "
                   "solver did not converge, so the result is the best point found.",
                   name_of(summary.status), summary.gap, options.tolerance),
       cure + "."});
}

}  // namespace gsom
