#pragma once

#include <nlohmann/json.hpp>

#include "view/theme/contents.hpp"

/// The page's data, which assets/data.js and assets/cells.js read.
namespace gsom::view {

using Json = nlohmann::json;

Json drawing_json(const Areas& areas);
/// A table's columns and populations. The measure and its interval keep `digits`.
Json layer_json(const ResultTable& table, const Measure& measure, int digits);
/// The columns that a path of β changes, at one of its steps.
Json step_json(const ResultTable& fit, const Measure& measure, int digits);
/// The result's listings, for assets/listings.js.
Json listings_json(const ResultTable& table);
Json line_json(const Line& line);
Json result_json(const Result& result, const Contents& contents);

}  // namespace gsom::view
