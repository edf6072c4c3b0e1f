#include "model/posterior/design.hpp"

#include <fmt/core.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/undeclared_codes.hpp"
#include "base/words.hpp"
#include "model/posterior/tuning.hpp"

namespace gsom::posterior {
namespace {

using words::shown;

/// A column with less than this share of its variance to itself is taken as a copy of others.
constexpr double least_own_variance = 1e-8;

struct RawColumn {
  std::string name;
  const Covariate* from = nullptr;
  Vector values;  ///< For each cell; NaN is missing.
};

[[noreturn]] void refuse_covariate(const Covariate& covariate, const std::string& fault,
                                   const std::string& cure = "Leave it out.") {
  refuse(
      {"bad_covariate", fmt::format("The covariate {} {}.", shown(covariate.name), fault), cure});
}

void add_numbers(const Covariate& covariate, const Observations& data,
                 std::vector<RawColumn>& columns, Notices& notices) {
  if (const auto code = find_undeclared_code(covariate.numbers, false)) {
    const std::string fault = fmt::format(
        "has {} for the area {}, which looks like a code for no data",
        covariate.numbers[code->cell], area_mark(static_cast<int>(code->cell) % data.areas));
    const std::string cure = fmt::format("If it is one, name it with {}.", setting("missing"));
    if (code->fatal) refuse_covariate(covariate, fault, cure);
    notices.push_back({"covariate_code",
                       fmt::format("The covariate {} {}.", shown(covariate.name), fault), cure});
  }
  Vector values(data.cells());
  for (int cell = 0; cell < data.cells(); ++cell) {
    values[cell] = covariate.numbers[cell % covariate.numbers.size()];
    if (std::abs(values[cell]) > limits::value)
      refuse_covariate(
          covariate,
          fmt::format("is {} for the area {}", values[cell], area_mark(cell % data.areas)),
          "Correct it, or leave it blank.");
  }
  columns.push_back({covariate.name, &covariate, std::move(values)});
}

/// What is left of a category without its case, accents and final stop. Signs stay, as in A+ and
/// A-.
std::string category_key(const std::string& category) {
  std::string plain = words::narrowed(category);
  if (plain.ends_with('.')) plain.pop_back();
  std::string key = words::folded(plain);
  for (const char sign : plain) {
    if (std::ispunct(static_cast<unsigned char>(sign)) != 0) key += sign;
  }
  return key.empty() ? category : key;
}

/// Gives each category its commonest spelling.
std::vector<std::string> spelled_alike(const Covariate& covariate, Notices& notices) {
  std::map<std::string, int> uses;
  for (const std::string& category : covariate.categories) ++uses[category];
  std::map<std::string, std::string> usual, respelled;
  for (const auto& [category, count] : uses) {
    std::string& best = usual.try_emplace(category_key(category), category).first->second;
    if (count > uses[best]) best = category;
  }
  for (const auto& entry : uses) {
    if (const std::string& best = usual[category_key(entry.first)]; best != entry.first)
      respelled[entry.first] = best;
  }
  std::vector<std::string> categories = covariate.categories;
  if (respelled.empty()) return categories;
  for (std::string& category : categories) {
    if (const auto found = respelled.find(category); found != respelled.end())
      category = found->second;
  }
  notices.push_back(
      {"categories_merged",
       fmt::format("The covariate {} has {} of its categories in other case, accents or form. Each "
                   "was taken as the usual one, such as {} as {}.",
                   shown(covariate.name), words::counted(respelled.size(), "spelling"),
                   shown(respelled.begin()->first), shown(respelled.begin()->second))});
  return categories;
}

void add_categories(const Covariate& covariate, const Observations& data,
                    std::vector<RawColumn>& columns, Notices& notices) {
  const std::vector<std::string> categories = spelled_alike(covariate, notices);
  const auto category_of = [&](int cell) -> const std::string& {
    return categories[cell % categories.size()];
  };
  std::map<std::string_view, int> counts;
  for (int cell = 0; cell < data.cells(); ++cell) {
    if (data.size[cell] > 0 && !category_of(cell).empty()) ++counts[category_of(cell)];
  }
  if (counts.empty()) refuse_covariate(covariate, "has no value for any area with data");
  if (counts.size() == 1)
    refuse_covariate(covariate, "is constant, so its slope cannot be told from the overall level");
  if (std::ssize(counts) > limits::covariate_columns) {
    refuse_covariate(
        covariate,
        fmt::format("is text with {} categories, such as {}, past the limit of {}", counts.size(),
                    shown(counts.rbegin()->first), limits::covariate_columns),
        "Merge some of them. If it should hold numbers, correct the cells that do not.");
  }
  const std::string_view commonest =
      std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
  notices.push_back(
      {"categories",
       fmt::format("The covariate {} has {} categories, each compared with the commonest, {}.",
                   shown(covariate.name), counts.size(), shown(commonest)),
       "",
       {},
       Notice::Severity::note});
  for (const auto& entry : counts) {
    if (entry.first == commonest) continue;
    Vector values(data.cells());
    for (int cell = 0; cell < data.cells(); ++cell)
      values[cell] = !counts.contains(category_of(cell)) ? std::nan("")
                     : category_of(cell) == entry.first  ? 1
                                                         : 0;
    columns.push_back(
        {fmt::format("{}={}", covariate.name, entry.first), &covariate, std::move(values)});
  }
}

void note_gaps(const RawColumn& column, const Observations& data, Notices& notices) {
  std::set<int> areas;
  for (int cell = 0; cell < data.cells(); ++cell) {
    if (data.size[cell] > 0 && std::isnan(column.values[cell])) areas.insert(cell % data.areas);
  }
  if (areas.empty()) return;
  const std::vector<int> named(areas.begin(), areas.end());
  notices.push_back({"covariate_missing",
                     fmt::format("The covariate {} is missing for {} with data: {}. There it is "
                                 "taken as its average, which may bias its slope.",
                                 shown(column.from->name), words::counted(named.size(), "area"),
                                 area_list(named, 5)),
                     "", named});
}

/// A slope is a straight line, which the data support only where they are. One value far from the
/// rest, often a code or a slip, would set the slope alone or, in an area with no data, be carried
/// along it to any rate at all.
void guard_outliers(RawColumn& column, const Observations& data, Notices& notices) {
  std::vector<double> known;
  for (int cell = 0; cell < data.cells(); ++cell) {
    if (data.size[cell] > 0 && !std::isnan(column.values[cell]))
      known.push_back(column.values[cell]);
  }
  if (known.empty()) return;
  std::ranges::sort(known);
  const auto warn = [&](double low, double high, bool with_data, const std::string& outcome) {
    const auto outside = [&](int cell) {
      return (data.size[cell] > 0) == with_data &&
             (column.values[cell] < low || column.values[cell] > high);
    };
    const std::vector<int> areas = data.areas_where(outside);
    if (areas.empty()) return;
    int first = 0;
    while (!outside(first)) ++first;
    notices.push_back(
        {"covariate_outlier",
         fmt::format("The covariate {} is far outside the others' range in {} with{} data: {}. One "
                     "such value is {}. {}",
                     shown(column.name), words::counted(areas.size(), "area"),
                     with_data ? "" : "out", area_list(areas, 5), column.values[first], outcome),
         fmt::format("Check it. If it is a code for no data, name it with {}.", setting("missing")),
         areas});
  };

  using namespace tuning::covariates;
  const std::size_t trimmed = std::max<std::size_t>(1, known.size() / one_outlier_in);
  if (known.size() >= fewest_to_judge) {
    const double low = known[trimmed], high = known[known.size() - 1 - trimmed];
    const double margin = far_with_data * (high - low);
    if (high > low) warn(low - margin, high + margin, true, "It may set the slope by itself.");
  }
  const double margin = far_without_data * (known.back() - known.front());
  const double low = known.front() - margin, high = known.back() + margin;
  warn(low, high, false,
       fmt::format("The slope is not carried that far: there it is taken as the nearest value "
                   "that an area with data has, from {:g} to {:g}.",
                   known.front(), known.back()));
  for (double& value : column.values) {
    if (value < low || value > high) value = std::clamp(value, known.front(), known.back());
  }
}

/// A column that takes just two values is a category, whether it is written in words or numbers.
/// For any other this is 0.
double gap_between_two_values(const Vector& values) {
  std::set<double> seen;
  for (const double value : values) {
    if (!std::isnan(value) && seen.insert(value).second && seen.size() > 2) return 0;
  }
  return seen.size() == 2 ? *seen.rbegin() - *seen.begin() : 0;
}

/// The power of ten that is nearest to the spread, but 1 wherever that will do.
double step_for(double deviation) {
  using namespace tuning::covariates;
  if (deviation >= least_spread_for_one_unit && deviation <= most_spread_for_one_unit) return 1;
  return std::pow(10, std::round(std::log10(deviation)));
}

/// Centres the column on each period's areas with data, since each period has a level of its own.
/// Returns the deviation that it was then divided by.
double standardise(RawColumn& column, const Observations& data) {
  const auto known = (data.size.array() > 0 && !column.values.array().isNaN()).eval();
  if (!known.any()) refuse_covariate(*column.from, "has no value for any area with data");
  const double magnitude = known.select(column.values, 0).cwiseAbs().maxCoeff();
  for (int period = 0; period < data.periods; ++period) {
    const auto cells = Eigen::seqN(period * data.areas, data.areas);
    // A period with no data is centred on all the areas that have the covariate.
    const Eigen::Array<bool, Eigen::Dynamic, 1> among =
        known(cells).any() ? known(cells).eval() : (!column.values(cells).array().isNaN()).eval();
    column.values(cells).array() -=
        among.select(column.values(cells), 0).sum() / static_cast<double>(among.count());
  }
  column.values = column.values.array().isNaN().select(0, column.values);
  const double deviation =
      known.select(column.values, 0).stableNorm() / std::sqrt(static_cast<double>(known.count()));
  constexpr double rounding = 1e-12;
  if (!(deviation > rounding * magnitude)) {
    refuse_covariate(*column.from,
                     data.periods > 1
                         ? "is constant over each period's areas, so its slope cannot be told from "
                           "the periods' own levels"
                         : "is constant, so its slope cannot be told from the overall level");
  }
  column.values /= deviation;
  return deviation;
}

/// Regresses each column on those before it.
void refuse_collinear(const Design& design, const std::vector<RawColumn>& columns,
                      const Observations& data) {
  const DenseMatrix used =
      (data.size.array() > 0).cast<double>().matrix().asDiagonal() * design.columns;
  const DenseMatrix products = used.transpose().lazyProduct(used);
  for (int k = 1; k < design.size(); ++k) {
    const Vector shared = products.col(k).head(k);
    const Vector weights = DenseMatrix(products.topLeftCorner(k, k)).ldlt().solve(shared);
    if (products(k, k) - weights.dot(shared) > least_own_variance * products(k, k)) continue;
    constexpr double noticeable = 1e-3;
    std::vector<std::string> others;
    for (int j = 0; j < k; ++j) {
      if (std::abs(weights[j]) > noticeable) others.push_back(design.names[j]);
    }
    refuse_covariate(*columns[k].from,
                     fmt::format("is collinear with {}, so their slopes cannot be told apart",
                                 words::listed(others)),
                     "Leave one of them out.");
  }
}

}  // namespace

Design make_design(const std::vector<Covariate>& covariates, const Observations& data,
                   Notices& notices) {
  std::vector<RawColumn> columns;
  for (const Covariate& covariate : covariates) {
    const auto entries = std::ssize(covariate.numbers) + std::ssize(covariate.categories);
    if ((entries != data.areas && entries != data.cells()) ||
        (!covariate.numbers.empty() && !covariate.categories.empty())) {
      fail("The covariate {} has {} entries for {} areas in {} period(s).", shown(covariate.name),
           entries, data.areas, data.periods);
    }
    // With no case at all there is nothing for a covariate to explain.
    if (data.size.isZero(0)) continue;
    if (covariate.numbers.empty()) {
      add_categories(covariate, data, columns, notices);
    } else {
      add_numbers(covariate, data, columns, notices);
      guard_outliers(columns.back(), data, notices);
    }
    note_gaps(columns.back(), data, notices);
    if (std::ssize(columns) > limits::covariate_columns)
      refuse_covariate(covariate,
                       fmt::format("brings the numbers and categories past the limit of {}",
                                   limits::covariate_columns));
  }

  Design design{DenseMatrix(data.cells(), std::ssize(columns)), {}, {}, {}, Vector(columns.size())};
  for (RawColumn& column : columns) {
    const double gap = gap_between_two_values(column.values);
    const double deviation = standardise(column, data);
    design.deviations.push_back(deviation);
    design.steps.push_back(step_for(gap > 0 ? gap : deviation));
    design.prior_deviations[design.size()] =
        gap > 0 ? tuning::prior::category_slope * deviation / gap : tuning::prior::number_slope;
    design.columns.col(design.size()) = column.values;
    design.names.push_back(column.name);
  }
  refuse_collinear(design, columns, data);
  return design;
}

}  // namespace gsom::posterior
