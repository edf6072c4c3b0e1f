#include "flags/data_flags.hpp"

#include "study/join/likely_columns.hpp"

namespace gsom::cli {
namespace {

/// The columns that could be meant, after a space; nothing if the files cannot be read.
std::string advice_on_value(jobs::SignalFiles request, const MapFlags& flags) {
  request.where.clear();
  request.repeats = study::Repeats::refuse;
  try {
    Notes unsaid;
    std::optional<io::Map> map;
    if (!flags.areas().empty()) map = io::read_map(flags.areas(), flags.request(1).reading, unsaid);
    const auto sources = jobs::read_sources(request, map ? &*map : nullptr, unsaid);
    return " " + Wording::of_command().spell(study::likely_value_columns(sources));
  } catch (const InputError&) {
    return "";
  }
}

}  // namespace

void DataFlags::declare(Command& command) {
  const auto declare_one = [&](const Setting& entry, auto& member) {
    command.setting(entry, member);
  };
  command.section("Data");
  command.option("--data", "TABLE", request_.tables,
                 "CSV, workbook, JSON, GIS layer, Stata, SPSS or SAS; also zipped; repeatable");
  study::each_row_setting(request_, declare_one);
  command.option("--rename", "FILE", request_.rename,
                 "Two columns: ids as the tables spell them, and as the map does");
  command.option("--crosswalk", "FILE", request_.crosswalk_file,
                 "from,to,share: moves counts and people from older areas to the map's");
  command.section("Periods");
  study::each_period_setting(request_, declare_one);
  declare_format(command);
}

void DataFlags::declare_for_estimate(Command& command, std::string_view only) {
  study::each_estimate_setting(request_, [&](const Setting& entry, auto& member) {
    if (only.empty() || only == entry.name) command.setting(entry, member);
  });
}

void DataFlags::declare_for_rates(Command& command) {
  study::each_rate_setting(
      request_, [&](const Setting& entry, auto& member) { command.setting(entry, member); });
}

void DataFlags::declare_format(Command& command) {
  command.section("Table format (default: told from the file)");
  command.option("--sheet", "NAME", request_.reading.sheet,
                 "The workbook's sheet, or the GIS file's layer");
  command.option("--header-row", "N", request_.reading.header_row,
                 "The row with the columns' names, or 0 for none");
  command.option("--separator", "CHAR", separator_, "One character, tab or space");
  command.settings(request_.format);
}

std::vector<std::string> DataFlags::format_flags() const {
  std::vector<std::string> words;
  const auto add = [&](const char* flag, const std::string& value) {
    words.insert(words.end(), {flag, value});
  };
  if (const auto row = request_.reading.header_row) add("--header-row", std::to_string(*row));
  if (!separator_.empty()) add("--separator", separator_);
  if (const auto mark = request_.format.decimal) add("--decimal", std::string(name_of(*mark)));
  if (const auto order = request_.format.date_order)
    add("--date-order", std::string(name_of(*order)));
  return words;
}

jobs::SignalFiles DataFlags::format() const {
  jobs::SignalFiles request = request_;
  if (!separator_.empty()) {
    const bool tab = separator_ == "tab" || separator_ == "\\t";
    const std::string mark = tab ? "\t" : separator_ == "space" ? " " : separator_;
    require_usage(mark.size() == 1 && mark != "\"",
                  "--separator takes one character, tab or space.");
    request.reading.separator = mark[0];
  }
  require_usage(request.reading.header_row.value_or(1) >= 0,
                "--header-row counts from 1, or is 0 for a table with no header.");
  return request;
}

jobs::SignalFiles DataFlags::request(const MapFlags& map, const std::string& positions) const {
  jobs::SignalFiles request = format();
  const bool curve = !positions.empty();
  if (curve) request.time = positions;
  request.reading.encoding = map.encoding();
  request.where = map.where();
  as_usage([&] { study::settle_request(request); });
  require_usage(request.keys.size() <= request.tables.size(), "There are more --key than --data.");
  require_usage(curve || !request.count_rows || !request.tables.empty(),
                "--count-rows needs the list of cases as --data.");
  require_usage(request.crosswalk_file.empty() || (!curve && !request.tables.empty()),
                "--crosswalk moves the rows of --data to the areas of a map or a graph.");
  if (map.areas().empty()) {
    require_usage(!request.tables.empty(), "With no AREAS, give the signal's table with --data.");
    if (request.keys.empty() && !map.id().empty()) request.keys = {map.id()};
  }
  const bool may_have_area_columns = !curve && !request.time.empty() && !request.tables.empty();
  if (request.value.empty() && request.time_columns.empty() && !request.count_rows &&
      !may_have_area_columns)
    throw UsageError("Name the column to filter with --value." + advice_on_value(request, map));
  return request;
}

}  // namespace gsom::cli
