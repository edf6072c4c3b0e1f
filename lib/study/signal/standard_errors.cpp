#include "study/signal/standard_errors.hpp"

#include <cmath>

#include "study/messages.hpp"

namespace gsom::study {

void set_standard_errors(Signal& signal, std::vector<double> errors,
                         const std::function<std::string(std::size_t)>& place_of) {
  const std::size_t areas = signal.value.size() / signal.periods;
  if (!signal.weight.empty()) fail("Give `weight` or `standard_error`, not both.");
  if (errors.size() != areas && errors.size() != signal.value.size())
    fail("There are {} entries of `standard_error` for {} areas in {} period(s).", errors.size(),
         areas, signal.periods);
  for (std::size_t cell = 0; cell < signal.value.size(); ++cell) {
    const std::size_t at = cell % errors.size();
    if (std::isnan(signal.value[cell]) || !(errors[at] <= 0)) continue;
    refuse({"bad_standard_error",
            fmt::format("{}: the standard error is {}, but must be positive.",
                        place_of ? place_of(at) : fmt::format("Entry {}", at + 1), errors[at]),
            "A survey gives 0 where all its answers were alike, which does not make the value "
            "certain. Put a likely error there, or leave it blank."});
  }
  for (double& error : errors) error = error > 0 ? 1 / (error * error) : std::nan("");
  signal.weight = std::move(errors);
  signal.known_errors = true;
}

}  // namespace gsom::study
