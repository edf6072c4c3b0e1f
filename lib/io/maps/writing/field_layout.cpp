#include "io/maps/writing/field_layout.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <unordered_set>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/files/outputs.hpp"
#include "io/maps/layer_details.hpp"
#include "io/maps/writing/write_map.hpp"

namespace gsom::io {
namespace {

constexpr std::size_t dbf_name_bytes = 10;
/// SQLite takes 2,000 columns and DBF 2,046.
constexpr std::size_t most_table_fields = 1990;

std::string cut_to_bytes(const std::string& name, std::size_t bytes) {
  while (bytes < name.size() && (name[bytes] & 0xC0) == 0x80) --bytes;
  return name.substr(0, bytes);
}

class FieldNames {
 public:
  explicit FieldNames(std::size_t most_bytes) : most_bytes_(most_bytes) {}

  /// `name`, cut to fit; empty if that is taken.
  std::string take(const std::string& name, const std::string& suffix = "") {
    const std::string cut = cut_to_bytes(name, most_bytes_ - suffix.size()) + suffix;
    return taken_.insert(words::lower(cut)).second ? cut : "";
  }
  std::string take_numbered(const std::string& name) {
    std::string taken;
    for (int number = 1; taken.empty(); ++number) taken = take(name, fmt::format("_{}", number));
    return taken;
  }

 private:
  std::size_t most_bytes_;
  std::unordered_set<std::string> taken_;
};

/// These are the first to make way in a file that has no room for every field.
bool makes_way(const ResultColumn& column) {
  const std::string& name = column.name;
  return name.starts_with("change") || name == "rising" || name == "trend" || name == "reliable" ||
         name.starts_with("adjusted_risk") || name.starts_with("raw_rate_");
}

/// Cut short, a field and its limits would have one name.
std::string dbf_stem(const std::string& name, std::size_t bytes) {
  static const std::map<std::string, std::string> stems{{"change_lower", "chg_lo"},
                                                        {"change_upper", "chg_up"},
                                                        {"adjusted_risk", "adj_risk"},
                                                        {"adjusted_risk_lower", "adj_lo"},
                                                        {"adjusted_risk_upper", "adj_up"},
                                                        {"raw_rate_lower", "raw_lo"},
                                                        {"raw_rate_upper", "raw_up"},
                                                        {"forecast_median", "fc_med"},
                                                        {"forecast_lower", "fc_lo"},
                                                        {"forecast_upper", "fc_up"},
                                                        {"forecast_rate", "fc_rate"},
                                                        {"cluster_risk", "cl_risk"},
                                                        {"cluster_p", "cl_p"}};
  const auto stem = stems.find(name);
  return cut_to_bytes(name.size() <= bytes || stem == stems.end() ? name : stem->second, bytes);
}

/// The fields to repeat for each period: all of them, or all but those that make way, or as many of
/// the main ones as fit.
std::vector<int> fields_that_fit(const std::string& path, const Map& map,
                                 const ResultTable& results, Notes& notes) {
  const std::string extension = extension_of(path);
  const std::size_t periods = std::max<std::size_t>(1, results.periods.size());
  const auto fit = [&](std::size_t fields) {
    return map.attributes.columns.size() + fields * periods <= most_table_fields;
  };
  const bool all = (extension != ".shp" && extension != ".gpkg") || fit(results.columns.size());
  const bool all_but_extras =
      fit(results.columns.size() - std::ranges::count_if(results.columns, makes_way));
  if (!all && !all_but_extras && (extension == ".shp" || results.periods.empty())) {
    fail("{} would have more than {} fields. Write a .fgb, .geojson or .csv file.", path,
         most_table_fields);
  }
  std::vector<int> fields;
  for (int field = 0; field < results.columns.size(); ++field) {
    const std::string& name = results.columns[field].name;
    const bool is_main = name == "filtered" || name == "rate";
    if (all ||
        (all_but_extras ? !makes_way(results.columns[field]) : is_main && fit(fields.size() + 1))) {
      fields.push_back(field);
    }
  }
  if (!all && extension == ".shp") {
    std::vector<std::string> lost;
    for (const ResultColumn& column : results.columns) {
      if (makes_way(column)) lost.push_back(column.name);
    }
    notes.warnings.push_back(
        fmt::format("{} has no room for {}. A .gpkg or .csv file would have them.", path,
                    fmt::join(lost, ", ")));
  } else if (!all) {
    notes.notices.push_back(fmt::format(
        "{} has no room for every field in every period; its table of periods has them all.",
        path));
  }
  return fields;
}

}  // namespace

bool is_geojson_path(const std::string& path) {
  return path == "-" || extension_of(path) == ".geojson" || extension_of(path) == ".json";
}

std::string period_field_name(const std::string& path, const ResultTable& results, int field,
                              int period) {
  const std::string& name = results.columns[field].name;
  const bool short_names = extension_of(path) == ".shp";
  if (results.periods.empty()) return short_names ? dbf_stem(name, dbf_name_bytes) : name;
  if (!short_names) return name + "_" + results.periods[period];
  const std::size_t digits = std::to_string(results.periods.size()).size();
  return fmt::format("{}_{:0{}}", dbf_stem(name, dbf_name_bytes - 1 - digits), period + 1, digits);
}

FieldLayout lay_out_fields(const std::string& path, const Map& map, const ResultTable& results,
                           Notes& notes) {
  const bool short_names = extension_of(path) == ".shp";
  FieldNames names(short_names ? dbf_name_bytes : std::string::npos);
  FieldLayout layout;
  for (const int field : fields_that_fit(path, map, results, notes)) {
    for (int period = 0; period < std::max<std::size_t>(1, results.periods.size()); ++period) {
      const std::string wanted = period_field_name(path, results, field, period);
      const std::string name = names.take(wanted);
      layout.results.push_back({name.empty() ? names.take_numbered(wanted) : name,
                                &results.columns[field], period * map.ids.size()});
    }
  }
  if (short_names && !results.periods.empty()) {
    notes.notices.push_back(
        fmt::format("The fields of {} number the periods from 1 ({}) to {} ({}).", path,
                    results.periods.front(), results.periods.size(), results.periods.back()));
  }

  // Names that need no change go first, so that no other takes them.
  const std::vector<Column>& columns = map.attributes.columns;
  const std::unordered_set<std::string> withheld(map.details->withheld.begin(),
                                                 map.details->withheld.end());
  for (const Column& column : columns)
    layout.attributes.push_back(withheld.contains(column.name) ? "" : names.take(column.name));
  std::vector<std::string> renamed, left_out;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    std::string& name = layout.attributes[i];
    if (withheld.contains(columns[i].name)) {
      left_out.push_back(columns[i].name);
      continue;
    }
    if (name.empty()) name = names.take_numbered(columns[i].name);
    if (name != columns[i].name) renamed.push_back(columns[i].name + " → " + name);
  }
  if (!left_out.empty()) {
    notes.notices.push_back(
        fmt::format("{} lacks the map's fields that could give a masked count away: {}.", path,
                    words::listed(left_out, 10)));
  }
  if (!renamed.empty()) {
    notes.warnings.push_back(
        fmt::format("In {}, renamed the input's fields whose names were taken{}: {}.", path,
                    short_names ? " or too long" : "", words::listed(renamed, 10)));
  }

  // GeoJSON and GeoPackage have a place for a GeoPackage's usual key, which is often a row number.
  const Column& ids = map.feature_ids;
  const bool has_place = is_geojson_path(path) || extension_of(path) == ".gpkg";
  const auto spelled = [](int number) { return std::to_string(number); };
  const bool meaningful =
      !ids.typed_number || ids.name != "fid" || map.id_name == ids.name ||
      (!has_place && !std::ranges::equal(ids.cells, map.attributes.row_numbers, {}, {}, spelled));
  if (!ids.cells.empty() && meaningful && (ids.typed_number || !is_geojson_path(path))) {
    layout.feature_id = names.take(ids.name);
    if (layout.feature_id.empty()) layout.feature_id = names.take_numbered(ids.name);
  }
  return layout;
}

}  // namespace gsom::io
