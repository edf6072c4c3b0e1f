#include "io/maps/reading/points.hpp"

#include <ogr_geometry.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/maps/layer_details.hpp"
#include "study/cells/cell_values.hpp"
#include "study/cells/plain_decimals.hpp"
#include "study/table/columns.hpp"

namespace gsom::io {
namespace {

bool has_word(const Column& column, std::initializer_list<std::string_view> wanted) {
  const std::string name = " " + words::folded(column.name) + " ";
  return std::ranges::any_of(wanted, [&](std::string_view word) {
    return name.find(fmt::format(" {} ", word)) != std::string::npos;
  });
}

bool names_longitude(const Column& column) {
  return has_word(column, {"lon", "lng", "long", "longitude", "longitud"});
}
bool names_latitude(const Column& column) {
  return has_word(column, {"lat", "latitude", "latitud"});
}

const Column* only_column(const Table& table, bool (*fits)(const Column&)) {
  if (std::ranges::count_if(table.columns, fits) != 1) return nullptr;
  return &*std::ranges::find_if(table.columns, fits);
}

/// X and then Y; null if none were named and none are evident.
std::array<const Column*, 2> coordinate_columns(const Table& table, const MapOptions& options,
                                                Notes& notes) {
  if (options.coordinates.empty()) {
    const Column* x = only_column(table, names_longitude);
    const Column* y = only_column(table, names_latitude);
    if (x == nullptr || y == nullptr || x == y) return {};
    notes.notices.push_back(fmt::format("{}: took the points from the columns {} and {}.",
                                        table.source, words::shown(x->name),
                                        words::shown(y->name)));
    return {x, y};
  }
  std::array<const Column*, 2> columns{};
  for (std::size_t axis = 0; axis < columns.size(); ++axis) {
    columns[axis] = study::find_table_column(table, options.coordinates.at(axis), {});
    if (columns[axis] == nullptr)
      study::fail_for_column({&table}, options.coordinates[axis], "--coordinates");
  }
  if (columns[0] == columns[1])
    fail("--coordinates names the column {} twice. Give it X,Y.", words::shown(columns[0]->name));
  if (names_latitude(*columns[0]) && names_longitude(*columns[1])) {
    std::swap(columns[0], columns[1]);
    notes.notices.push_back(fmt::format("--coordinates takes X,Y, so took {} for X and {} for Y.",
                                        words::shown(columns[0]->name),
                                        words::shown(columns[1]->name)));
  }
  return columns;
}

/// NaN for a cell that is blank. `most` is the largest size that a coordinate can have.
std::vector<double> read_coordinates(const Table& table, const Column& column, double most) {
  const study::DecimalMark mark = study::plain_decimal_mark(column.cells, table.separator);
  std::vector<double> numbers(table.rows(), std::nan(""));
  for (int row = 0; row < table.rows(); ++row) {
    const std::string& cell = column.cells[row];
    if (study::means_missing(cell)) continue;
    const auto number =
        study::parse_spelled_number(cell, column.is_typed(row) ? study::DecimalMark::point : mark);
    if (!number || std::abs(*number) > most) {
      fail("{}: {} in the column {} is not {}. Mend it, or leave it blank.",
           study::place_of_row(table, row), words::shown(cell), words::shown(column.name),
           number ? fmt::format("within ±{} degrees, and there is no --crs", most)
                  : "a decimal number");
    }
    numbers[row] = *number;
  }
  return numbers;
}

std::vector<std::vector<double>> rows_of_coordinates(const Table& table,
                                                     const std::vector<std::string>& names) {
  std::vector<std::vector<double>> rows(table.rows());
  std::vector<const Column*> columns;
  for (const std::string& name : names) {
    const Column* column = study::find_table_column(table, name, {});
    if (column == nullptr) study::fail_for_column({&table}, name, "--coordinates");
    if (std::ranges::count(columns, column) > 0)
      fail("--coordinates names the column {} twice. Name each once.", words::shown(column->name));
    columns.push_back(column);
    for (int row = 0; const double number : read_coordinates(table, *column, HUGE_VAL))
      rows[row++].push_back(number);
  }
  return rows;
}

}  // namespace

DenseMatrix points_in_space(const Map& map) {
  const std::vector<std::vector<double>>& rows = map.details->points_in_space;
  DenseMatrix sums = DenseMatrix::Zero(map.areas(), std::ssize(rows.front()));
  Vector counts = Vector::Zero(map.areas());
  for (int feature = 0; feature < map.features(); ++feature) {
    const auto point = Eigen::RowVectorXd::Map(rows[feature].data(), sums.cols());
    if (point.hasNaN()) continue;
    sums.row(map.area_of[feature]) += point;
    ++counts[map.area_of[feature]];
  }
  return sums.array().colwise() / counts.array();
}

void append_points(const OGRGeometry& geometry, Shape& shape) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (type == wkbPoint && geometry.IsEmpty() == 0) {
    shape.push_back({Ring{{geometry.toPoint()->getX(), geometry.toPoint()->getY()}}});
  } else if (type == wkbMultiPoint || type == wkbGeometryCollection) {
    for (const OGRGeometry* part : *geometry.toGeometryCollection()) append_points(*part, shape);
  }
}

void take_points(Map& map) {
  for (std::size_t feature = 0; feature < map.details->features.size(); ++feature) {
    FeatureRecord& record = map.details->features[feature];
    Shape& shape = map.shapes.areas[feature];
    if (const OGRGeometry* geometry = record.feature->GetGeometryRef())
      append_points(*geometry, shape);
    record.parts = static_cast<int>(shape.size());
  }
}

std::optional<TablePoints> points_in_columns(const Table& table, const MapOptions& options,
                                             Notes& notes) {
  const auto [x_column, y_column] = coordinate_columns(table, options, notes);
  if (x_column == nullptr) return std::nullopt;
  TablePoints points;
  if (options.coordinates.size() > 2)
    points.in_space = rows_of_coordinates(table, options.coordinates);
  points.named_degrees =
      options.crs.empty() && names_longitude(*x_column) && names_latitude(*y_column);
  const std::vector<double> x =
      read_coordinates(table, *x_column, points.named_degrees ? 360 : HUGE_VAL);
  const std::vector<double> y =
      read_coordinates(table, *y_column, points.named_degrees ? 90 : HUGE_VAL);
  points.places.resize(table.rows());
  bool told_of_zeros = false;
  for (int row = 0; row < table.rows(); ++row) {
    if (std::isnan(x[row]) || std::isnan(y[row])) continue;
    points.places[row] = Point{x[row], y[row]};
    if (points.named_degrees && x[row] == 0 && y[row] == 0 && !std::exchange(told_of_zeros, true)) {
      notes.warnings.push_back(
          fmt::format("{}: the point is at 0°, 0°, in the Atlantic. If that stands for an unknown "
                      "place, leave it blank.",
                      study::place_of_row(table, row)));
    }
  }
  if (std::ranges::none_of(points.places, [](const auto& place) { return place.has_value(); })) {
    fail("{} has no row with both {} and {}.", table.source, words::shown(x_column->name),
         words::shown(y_column->name));
  }
  return points;
}

}  // namespace gsom::io
