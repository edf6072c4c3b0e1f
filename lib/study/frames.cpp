#include "study/frames.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "base/words.hpp"
#include "study/cells/ids.hpp"
#include "study/join/compound_ids.hpp"
#include "study/join/join_to_layer.hpp"
#include "study/messages.hpp"
#include "study/signal/timeline.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// With the columns that are `wanted`, or all of them if that is unset.
Table table_of_frame(const Frame& frame, const std::optional<std::set<std::string>>& wanted) {
  Table table{frame.name, {}, "row", std::vector<int>(frame.rows)};
  std::iota(table.row_numbers.begin(), table.row_numbers.end(), 1);
  for (int at = 0; at < std::ssize(frame.columns); ++at) {
    const std::string& name = frame.columns[at];
    const bool may_be_advised = sounds_like_population(name) || words::folded(name) == "e" ||
                                words::folded(name).starts_with("expected");
    if (wanted && !wanted->contains(loose_name(name)) && !may_be_advised) continue;
    Column& column = table.columns.emplace_back(frame.read(at));
    column.name = name;
    if (std::ssize(column.cells) != frame.rows)
      fail("{}: the column {} does not have one entry for each row.", frame.name,
           words::shown(name));
  }
  return table;
}

/// A map may have thousands of columns. If nothing has to be guessed from the others, these are
/// the loose names of those to convert.
std::optional<std::set<std::string>> wanted_of_areas(const Frames& frames, const Request& request) {
  const bool rows_are_areas =
      !frames.tables.empty() ? !frames.id.empty() : !request.adds_rows() && request.time.empty();
  if (request.hides_counts) return {};  // Each column has to be judged before it is copied.
  if (!rows_are_areas || !request.where.empty() || !request.time_columns.empty()) return {};
  std::vector<std::string> names = frames.upper;
  for (const NamedColumn& named : data_columns(request)) names.push_back(named.name);
  for (const auto& [name, columns] : frames.lists) {
    std::erase(names, name);
    names.insert(names.end(), columns.begin(), columns.end());
  }
  if (!frames.id.empty()) names.push_back(frames.id);

  std::set<std::string> known, wanted;
  for (const std::string& name : frames.areas.columns) known.insert(loose_name(name));
  for (const Frame& table : frames.tables) {
    for (const std::string& name : table.columns) known.insert(loose_name(name));
  }
  for (const std::string& name : names) wanted.insert(loose_name(name));
  // Any other name is made of several, or is a mistake whose message lists the columns.
  return std::ranges::includes(known, wanted) ? std::optional(wanted) : std::nullopt;
}

std::shared_ptr<const Renames> renames_of_frames(const Frames& frames) {
  if (frames.renames.empty()) return nullptr;
  Table table{setting("rename"), std::vector<Column>(2), "entry", {}};
  for (const auto& [from, to] : frames.renames) {
    table.columns[0].cells.push_back(from);
    table.columns[1].cells.push_back(to);
    table.row_numbers.push_back(table.rows() + 1);
  }
  return std::make_shared<Renames>(table);
}

void add_side_tables(const Frames& frames, Request& request) {
  const auto table_of = [](const Frame& frame) {
    return std::make_shared<Table>(table_of_frame(frame, std::nullopt));
  };
  request.by_stratum = frames.by_stratum;
  if (frames.standard) {
    request.standard = frames.standard->name;
    request.standard_table = table_of(*frames.standard);
  }
  if (!frames.crosswalk) return;
  if (frames.tables.empty())
    fail("`crosswalk` moves the rows of `data` to the map's areas, so it needs those.");
  request.crosswalk = table_of(*frames.crosswalk);
}

/// One key serves every table that has it. With none, so does the column of the areas' ids.
void share_key(const Frames& frames, Request& request) {
  if (request.keys.size() > frames.tables.size() && !frames.tables.empty())
    fail("There are more of `key` than of `data`.");
  if (request.keys.size() > 1) return;
  const std::string key = request.keys.empty() ? frames.id : request.keys[0];
  for (std::size_t at = request.keys.size(); at < frames.tables.size(); ++at)
    request.keys.push_back(std::ranges::count(frames.tables[at].columns, key) > 0 ? key : "");
}

void spread_lists(const Frames& frames, const Request& request, std::vector<Source>& sources) {
  const auto given_by = [&](const std::string& name) {
    const std::vector<NamedColumn> all = data_columns(request);
    return setting(std::ranges::find(all, name, &NamedColumn::name)->setting);
  };
  for (const auto& [name, columns] : frames.lists) {
    const std::string argument = given_by(name);
    if (columns.empty()) fail("{} is an empty list.", argument);
    if (columns.size() != request.listed_periods.size())
      fail("{} must name one column for each column of `value`.", argument);
    Source& source = *source_columns(sources, columns[0], argument, request.format)[0].source;
    Spread spread{name, "", {}};
    for (std::size_t at = 0; at < columns.size(); ++at) {
      const Column* column = find_table_column(source.table, columns[at], request.format);
      if (column == nullptr) fail_for_column({&source.table}, columns[at], argument);
      spread.parts.push_back(
          {static_cast<int>(column - source.table.columns.data()), request.listed_periods[at]});
    }
    source.spreads.push_back(std::move(spread));
  }
}

void attach_upper_bounds(const Frames& frames, const Request& request,
                         std::vector<Source>& sources) {
  if (frames.upper.empty()) return;
  const std::vector<SourceColumn> values = value_columns(sources, request);
  if (frames.upper.size() != std::max<std::size_t>(request.listed_periods.size(), 1))
    fail("`upper` must name one column for each column of `value`.");
  for (std::size_t at = 0; at < values.size(); ++at) {
    Table& table = values[at].source->table;
    Column& value = table.columns[values[at].column - table.columns.data()];
    const std::string& name = frames.upper[at % frames.upper.size()];
    const Column* upper = find_table_column(table, name, request.format);
    if (upper == nullptr) fail_for_column({&table}, name, setting("upper"));
    if (value.numbers.empty() || upper->numbers.empty())
      fail("With `upper`, both that column and the values must hold numbers.");
    for (int row = 0; row < table.rows(); ++row) {
      if (!(upper->numbers[row] < value.numbers[row])) continue;
      fail("{}: no count lies between {} and {}. `upper` is the most that a count can be.",
           place_of_row(table, row), value.cells[row], upper->cells[row]);
    }
    value.upper = upper->numbers;
  }
}

/// From a number for each row that was kept to one for each of the frame's rows.
std::vector<int> on_all_rows(const std::vector<int>& of_kept, const std::vector<bool>& kept) {
  std::vector<int> all(kept.size(), -1);
  for (std::size_t row = 0, next = 0; row < kept.size(); ++row) {
    if (kept[row]) all[row] = of_kept[next++];
  }
  return all;
}

}  // namespace

void read_frames(const Frames& frames, Request request, std::optional<LossKind> loss,
                 FrameStudy& made, Notices& notices) {
  if (frames.areas.rows == 0) fail("There are no areas.");
  add_side_tables(frames, request);
  settle_request(request);
  match_loss(request, loss);
  const bool may_have_area_columns = !request.time.empty() && !frames.tables.empty();
  if (request.value.empty() && request.time_columns.empty() && !request.count_rows &&
      !may_have_area_columns) {
    fail(
        "Name the column of values with `value`, or give `count_rows=true` if each row is a case.");
  }
  if (std::set(request.listed_periods.begin(), request.listed_periods.end()).size() <
      request.listed_periods.size()) {
    fail("`value` names a column twice.");
  }
  share_key(frames, request);

  Layer map;
  map.source = frames.areas.name;
  map.attributes = table_of_frame(frames.areas, wanted_of_areas(frames, request));
  if (frames.is_map) map.attributes.row_word = "feature";
  map.feature_ids = frames.row_labels.value_or(Column{});
  const std::vector<bool> kept = choose_features(map, request.where, notices);
  if (frames.row_labels) map.ids = map.feature_ids.cells;
  if (!frames.id.empty()) identify_areas_by(map, frames.id, notices);

  SourceList list(request, &map, renames_of_frames(frames), notices);
  for (const Frame& frame : frames.tables) {
    if (frame.rows == 0) fail("{} has no rows.", frame.name);
    list.begin().table = table_of_frame(frame, std::nullopt);
    list.add();
  }
  Study& study = made.study;
  study.sources = list.finish();
  spread_lists(frames, request, study.sources);
  attach_upper_bounds(frames, request, study.sources);
  join_to_layer(study.sources, map, request, notices);
  study.ids = map.ids;
  read_signal(study, request, notices);

  made.id_name = map.id_name;
  made.area_of_row = on_all_rows(map.area_of, kept);
  const Source& layer = study.sources.back();
  if (!request.time.empty() && value_columns(study.sources, request)[0].source == &layer)
    made.period_of_row = on_all_rows(periods_of_rows(layer, study.periods, request), kept);
}

Wording package_wording(Wording::Style style, bool has_tables) {
  return has_tables ? Wording{style, {}, {{"drop", ""}, {"crs", ""}}} : array_wording(style);
}

}  // namespace gsom::study
