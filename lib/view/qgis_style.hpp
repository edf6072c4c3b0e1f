#pragma once

#include <string>

#include "view/theme/measure.hpp"

namespace gsom::view {

/// A QGIS style that colours `value_field` as the figure does, and marks areas by `status_field`
/// unless that is empty.
std::string result_style(const Measure& measure, int period, const std::string& value_field,
                         const std::string& status_field);

/// A QGIS style for a graph's links.
std::string links_style();

/// Whether `path` is free, or holds a style from this program that no one has changed since.
bool may_replace_style(const std::string& path);

}  // namespace gsom::view
