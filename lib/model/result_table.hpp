#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gsom/estimate.hpp"

namespace gsom {

/// One field of a result. Its values are at period·areas + area.
struct ResultColumn {
  enum class Type { real, integer, boolean, text };

  std::string name;
  Type type = Type::real;
  std::string unit;   ///< Such as "per 100,000". Empty for the values' own unit, or for none.
  std::string label;  ///< For people, such as "Relative risk".
  std::vector<double> numbers;        ///< NaN is null. For text, positions in `levels`.
  std::vector<std::string> levels{};  ///< The words that a text field can hold.

  /// Empty for null.
  const std::string& text(std::size_t cell) const;
};

/// Words about the run, for a page or a printed summary.
struct Passage {
  std::string heading;
  std::vector<std::string> paragraphs;
  std::string chart{};  ///< What illustrates it: "selection", "convergence", "slopes" or nothing.
};

/// What a view needs to know of the model, to choose its colours and legends.
struct ResultFacts {
  std::string brief;  ///< Such as "Poisson loss, order 1, β = 2".
  Model model;        ///< As fitted. For an estimate, that of its chief member.
  bool converged = true;
  bool has_population = false;  ///< If not, a rate is a ratio to the expected count.
  /// For an estimate: what `exceedance` refers to, the intervals' level, and the share of signals
  /// that may be false. The threshold is NaN where each period is compared with its own mean.
  std::optional<double> threshold, level, fdr;
  std::string change_baseline{};  ///< What `change` compares with, such as "the period before".
  /// The standard population of directly standardised rates, in words. Empty if they are not.
  std::string standard{};
  bool standardised = false;  ///< Whether the expected counts allow for strata.
  int mask = 0;               ///< Counts from 1 to one less than this are not shown; 0 for none.
};

/// A small table about the run as a whole, such as its clusters or its scores.
struct Listing {
  /// Its cells are `numbers`, in which NaN is null, or else `texts`.
  struct Column {
    std::string name, label;
    std::vector<double> numbers;
    std::vector<std::string> texts{};
  };

  std::string name;  ///< What a view knows it by, such as "clusters".
  std::string heading;
  std::string caption;  ///< How to read it.
  std::vector<Column> columns;
};

/// What a spectral run found in the Laplacian's eigenvalues λ. Any part may be empty.
struct ResultSpectrum {
  /// A kernel's gain, at enough values of λ to draw it.
  struct Response {
    std::string name;
    std::vector<double> eigenvalues, gains;
  };

  std::vector<double> eigenvalues;   ///< Of the columns `mode_1` and so on.
  std::vector<double> coefficients;  ///< The signal's, one for each eigenvalue.
  std::vector<Response> responses;
};

/// What a run adds to each area. Files, views and bindings all loop over `columns`.
struct ResultTable {
  std::vector<std::string> ids;
  std::vector<std::string> periods;  ///< Their labels (ISO 8601 for dates); empty without periods.
  std::vector<ResultColumn> columns;
  /// What views and bindings use, but files do not hold, such as the trend and the populations.
  /// One that is the same in every period may have only a value for each area.
  std::vector<ResultColumn> working;

  ResultFacts facts{};
  std::vector<Passage> description{};
  std::vector<Slope> slopes{};
  std::vector<Candidate> curve{};    ///< The models that the automatic choice tried.
  std::vector<Iteration> history{};  ///< Of the solver.

  ResultSpectrum spectrum{};
  /// For a path of β, the fit at each, with its β in `facts.model`. A page gets a slider over them,
  /// which starts at this table's own β. They need no ids or periods.
  std::vector<ResultTable> path{};

  /// For an estimate, the same fields for the whole map and, if there are any, for its groups.
  std::shared_ptr<const ResultTable> overall{}, groups{};
  std::vector<int> group_of{};  ///< Each area's place among the groups, or −1.

  std::vector<Listing> listings{};
  /// For a forecast, the counts that it continues, as `observed`; and its backtest, one period
  /// ahead. Both have their own periods, and their own `overall` and `groups`.
  std::shared_ptr<const ResultTable> past{}, backtest{};
  /// Each area's rates in each stratum, in the last period. Its `periods` are the strata's names.
  std::shared_ptr<const ResultTable> strata{};

  /// Adds a column of real numbers, unless there are none.
  void add(std::string name, std::string label, std::vector<double> numbers, std::string unit = {});

  /// Among both lists; null if there is none.
  const ResultColumn* find(std::string_view name) const;
  /// Empty if there is no such column.
  const std::vector<double>& numbers(std::string_view name) const;
};

}  // namespace gsom
