#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <type_traits>

#include "gsom/options.hpp"

/// Each struct of settings has one table, a function each_setting(owner, visit) that calls
/// visit(Setting, member) for every member. Flags, keyword arguments, range checks and the report
/// all walk that table.
namespace gsom {

/// Settings that make no sense, whatever the files hold.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Range { any, not_negative, positive, share, probability, order, threads, deviation };

/// When a setting has a say in the result.
enum class Applies {
  always,
  with_periods,
  with_cauchy,
  with_rates,
  with_plain_gsom,
  with_schwarz,
  when_set
};

struct Setting {
  const char* name;         ///< With underscores; a flag has hyphens in their place.
  const char* placeholder;  ///< For its value, in --help.
  const char* help;
  Range range = Range::any;
  Applies applies = Applies::always;
};

/// Throws InputError, naming the setting, its value and the bound.
void check_range(std::string_view name, Range range, double value);

/// The position of `name` in `names`. Throws InputError, listing them, if it is not there.
int position_of_name(std::span<const std::string_view> names, std::string_view name,
                     std::string_view what);

/// A member's type without its std::optional.
template <class Member>
using SettingType =
    std::remove_cvref_t<decltype(*std::optional(std::declval<std::remove_cvref_t<Member>>()))>;

/// A setting that is one of a few names has an overload of this, and of name_of().
inline void choose(Method& method, std::string_view name) { method = method_named(name); }
inline void choose(LinearMethod& method, std::string_view name) {
  method = linear_method_named(name);
}

template <class Visit>
void each_setting(Options& options, const Visit& visit) {
  visit(Setting{"solver", "NAME", "gsom (default), gsom-plain, admm or ipiano"}, options.method);
  visit(Setting{"linear_solver", "NAME",
                "auto (default), cholesky, cg, gmres, schwarz or petsc; auto is minimum cuts "
                "where they apply, and else cholesky"},
        options.linear_method);
  visit(Setting{"tolerance", "T", "On the certificate (1e-9)", Range::positive}, options.tolerance);
  visit(Setting{"max_iterations", "N", "Stop after this many", Range::positive},
        options.max_iterations);
  visit(Setting{"threads", "N", "Default: one for each core", Range::threads}, options.threads);
  visit(Setting{"seed", "N", "For cross-validation (0)"}, options.seed);
  visit(Setting{"gamma", "G", "gsom-plain: the weak Hessian's weight (1000)", Range::not_negative,
                Applies::with_plain_gsom},
        options.gamma);
  visit(Setting{"active_set", "", "gsom-plain: skip settled variables", Range::any,
                Applies::with_plain_gsom},
        options.active_set);
  visit(Setting{"blocks", "N", "schwarz: the number of parts (4)", Range::positive,
                Applies::with_schwarz},
        options.blocks);
  visit(Setting{"overlap", "SHARE", "schwarz: how much each part grows (0.2)", Range::share,
                Applies::with_schwarz},
        options.overlap);
}

/// Checks each number in a table against its range.
template <class Owner>
void check_ranges(Owner owner) {
  each_setting(owner, []<class Member>(const Setting& entry, const Member& member) {
    if constexpr (std::is_arithmetic_v<SettingType<Member>>) {
      if (const std::optional value = member)
        check_range(entry.name, entry.range, static_cast<double>(*value));
    }
  });
}

void check_options(const Options& options);

}  // namespace gsom
