#pragma once

#include <tuple>
#include <type_traits>
#include <vector>

#include "model/result_table.hpp"

/// What a result table holds besides its ids, periods, columns and path. Python and R walk these
/// lists to keep a table as plain values, which can be saved and drawn later. New members go last.
namespace gsom::runs {

inline auto members(Passage& it) { return std::tie(it.heading, it.paragraphs, it.chart); }
inline auto members(Slope& it) { return std::tie(it.name, it.estimate, it.lower, it.upper); }
inline auto members(Iteration& it) {
  return std::tie(it.number, it.stage, it.objective, it.gap, it.seconds);
}
inline auto members(Candidate& it) {
  return std::tie(it.order, it.beta, it.area_effects, it.beta_time, it.score);
}
inline auto members(ResultFacts& it) {
  return std::tie(it.brief, it.model, it.converged, it.has_population, it.threshold, it.level,
                  it.fdr, it.change_baseline, it.standard, it.standardised, it.mask);
}
inline auto members(Listing::Column& it) {
  return std::tie(it.name, it.label, it.numbers, it.texts);
}
inline auto members(Listing& it) { return std::tie(it.name, it.heading, it.caption, it.columns); }
inline auto members(ResultSpectrum::Response& it) {
  return std::tie(it.name, it.eigenvalues, it.gains);
}
inline auto members(ResultSpectrum& it) {
  return std::tie(it.eigenvalues, it.coefficients, it.responses);
}
inline auto members(ResultTable& it) {
  return std::tie(it.facts, it.description, it.slopes, it.curve, it.history, it.spectrum,
                  it.overall, it.groups, it.group_of, it.listings, it.past, it.backtest, it.strata);
}

template <class T>
concept IsRecord = requires(T record) {
  members(record);
};
template <class T>
concept IsList = std::is_same_v<T, std::vector<typename T::value_type>>;
/// A table within another, which is kept whole: with its ids, periods and columns.
template <class T>
concept IsWithin = std::is_same_v<T, std::shared_ptr<const ResultTable>>;

}  // namespace gsom::runs
