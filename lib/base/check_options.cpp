#include "base/check_options.hpp"

#include <cmath>

#include "base/fail.hpp"

namespace gsom {

void check_not_negative(std::string_view name, double value) {
  if (!(value >= 0) || std::isinf(value)) {
    fail("{} is {}, but must be a finite number that is not negative.", name, value);
  }
}

void check_positive(std::string_view name, double value) {
  if (!(value > 0) || std::isinf(value)) {
    fail("{} is {}, but must be a finite number above 0.", name, value);
  }
}

void check_options(const Options& options) {
  check_positive("tolerance", options.tolerance);
  check_positive("max-iterations", options.max_iterations.value_or(1));
  check_not_negative("gamma", options.gamma);
  check_positive("blocks", options.blocks);
  if (options.threads < 0 || options.threads > 1024) {
    fail("threads is {}, but must be from 1 to 1024, or 0 for every core.", options.threads);
  }
  if (!(options.overlap >= 0 && options.overlap <= 1)) {
    fail("overlap is {}, but must be from 0 to 1: write 20 % as 0.2.", options.overlap);
  }
}

}  // namespace gsom
