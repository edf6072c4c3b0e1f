#include "base/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/notice.hpp"

namespace gsom {
namespace {

constexpr std::array<std::string_view, 4> method_names{"gsom", "gsom-plain", "admm", "ipiano"};
constexpr std::array<std::string_view, 6> linear_names{"auto",  "cholesky", "cg",
                                                       "gmres", "schwarz",  "petsc"};
constexpr std::array<std::string_view, 5> status_names{"converged", "iteration_limit", "stalled",
                                                       "linear_solver_failed", "cancelled"};

constexpr int most_threads = 1024;
/// A loss works with 1/s², which must survive a product with any weight.
constexpr double widest_deviation = 1e50;

/// What `value` would have to be; empty if it is in range.
std::string broken_bound(Range range, double value) {
  const auto unless = [](bool holds, const std::string& bound) { return holds ? "" : bound; };
  const bool finite = std::isfinite(value);
  switch (range) {
    case Range::not_negative:
      return unless(finite && value >= 0, "finite and not negative");
    case Range::positive:
      return unless(finite && value > 0, "finite and positive");
    case Range::share:
      return unless(value >= 0 && value <= 1, "from 0 to 1: write 20 % as 0.2");
    case Range::probability:
      return unless(value > 0 && value < 1, "between 0 and 1: write 90 % as 0.9, and 5 % as 0.05");
    case Range::order:
      return unless(value >= 1 && value <= limits::order,
                    fmt::format("from 1 to the limit of {}", limits::order));
    case Range::threads:
      return unless(value >= 0 && value <= most_threads,
                    fmt::format("from 1 to {}, or 0 for every core", most_threads));
    case Range::deviation:
      if (!finite || value < 0) return "finite and not negative";
      return unless(value == 0 || (value >= 1 / widest_deviation && value <= widest_deviation),
                    "from 1e-50 to 1e50, or 0 for none. It is a standard deviation, such as 0.2");
    case Range::any:
      break;
  }
  return unless(finite, "finite");
}

}  // namespace

void check_range(std::string_view name, Range range, double value) {
  if (const std::string bound = broken_bound(range, value); !bound.empty())
    refuse({"out_of_range", fmt::format("{} is {}, but must be {}.", setting(name), value, bound)});
}

void check_options(const Options& options) { check_ranges(options); }

int position_of_name(std::span<const std::string_view> names, std::string_view name,
                     std::string_view what) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    fail("There is no {} named '{}'. Choose one of: {}.", what, name, fmt::join(names, ", "));
  }
  return static_cast<int>(found - names.begin());
}

std::string_view name_of(Method method) { return method_names.at(static_cast<int>(method)); }
std::string_view name_of(LinearMethod method) { return linear_names.at(static_cast<int>(method)); }
std::string_view name_of(Status status) { return status_names.at(static_cast<int>(status)); }

Method method_named(std::string_view name) {
  return static_cast<Method>(position_of_name(method_names, name, "solver"));
}

LinearMethod linear_method_named(std::string_view name) {
  return static_cast<LinearMethod>(position_of_name(linear_names, name, "linear solver"));
}

}  // namespace gsom
