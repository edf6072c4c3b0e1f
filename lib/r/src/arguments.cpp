#include <algorithm>
#include <cmath>
#include <limits>

#include "base/words.hpp"
#include "bindings.hpp"

namespace gsom::r {
namespace {

[[noreturn]] void refuse_type(const char* name, const char* kind) {
  refuse({"bad_argument", std::string(name) + " must be " + kind + "."});
}

}  // namespace

std::string Settings::text(const char* name, SEXP given) {
  if (!Rf_isString(given) || Rf_length(given) != 1 || STRING_ELT(given, 0) == NA_STRING)
    refuse_type(name, "one string");
  return cpp11::as_cpp<std::string>(given);
}

std::vector<std::string> Settings::texts(const char* name, SEXP given) {
  if (!Rf_isString(given)) refuse_type(name, "strings");
  return vector_from<std::string>(given);
}

bool Settings::flag(const char* name, SEXP given) {
  if (!Rf_isLogical(given) || Rf_length(given) != 1 || LOGICAL_ELT(given, 0) == NA_LOGICAL)
    refuse_type(name, "TRUE or FALSE");
  return LOGICAL_ELT(given, 0) != 0;
}

double Settings::number(const char* name, SEXP given) {
  // A class, such as a factor's or a unit's, means that the bare number is not the value.
  if (!(Rf_isReal(given) || Rf_isInteger(given)) || Rf_length(given) != 1 || Rf_isObject(given) ||
      std::isnan(Rf_asReal(given))) {
    refuse_type(name, "one number");
  }
  return Rf_asReal(given);
}

double Settings::whole_number(const char* name, SEXP given, bool is_signed) {
  constexpr double largest_exact = 0x1p53;
  const double value = number(name, given);
  if (value != std::floor(value)) refuse_type(name, "a whole number");
  if (is_signed && std::abs(value) > std::numeric_limits<int>::max())
    refuse_type(name, "within the range of an integer");
  if (!is_signed && (value < 0 || value > largest_exact)) refuse_type(name, "from 0 to 2^53");
  return value;
}

void Settings::refuse_unknown() const {
  for (const std::string& name : vector_from<std::string>(given_.attr("names"))) {
    if (std::ranges::find(known_, name) != known_.end()) continue;
    std::string known;
    for (const std::string& other : known_) known += (known.empty() ? "" : ", ") + other;
    refuse({"unknown_argument", "There is no argument " + words::shown(name) + ".",
            "The settings are: " + known + "."});
  }
}

}  // namespace gsom::r
