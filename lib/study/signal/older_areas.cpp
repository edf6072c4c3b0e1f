#include "study/signal/older_areas.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/words.hpp"
#include "study/messages.hpp"

namespace gsom::study {

OlderAreas::OlderAreas(std::vector<Source>& sources, const std::vector<std::string>& ids,
                       const Request& request, Notices& notices)
    : request_(request),
      crosswalk_(*request.crosswalk, request.format),
      areas_(static_cast<int>(ids.size())),
      on_map_(ids),
      ids_(ids),
      origins_(ids.size()) {
  if (!request.weight.empty() || !request.standard_error.empty())
    fail(
        "`crosswalk` moves counts and people, so it does not go with `weight` or "
        "`standard_error`.");
  for (const Crosswalk::OldArea& old : crosswalk_.areas()) {
    double& kept = kept_.emplace_back();
    for (const Crosswalk::Part& part : old.parts) {
      const int area = on_map_.find(part.to).position;
      if (area < 0 || part.share == 0 || old.stays_whole()) continue;
      origins_[area].push_back({static_cast<int>(ids_.size()), part.share});
      kept += part.share;
    }
    ids_.push_back(old.id);
  }
  renamed_.assign(kept_.size(), -1);
  for (int area = 0; area < areas_; ++area) {
    if (origins_[area].size() == 1 && origins_[area][0].share == 1)
      renamed_[origins_[area][0].area - areas_] = area;
  }

  std::set<const Source*> with_amounts;
  for (const std::string& name :
       {request.value, request.first_time_column, request.population, request.expected}) {
    for (const SourceColumn& column : find_source_columns(sources, name, request.format))
      with_amounts.insert(column.source);
  }
  const std::size_t said = notices.size();
  for (Source& source : sources) {
    if (!source.is_layer)
      take_rows(source, source.lists_cases || with_amounts.contains(&source), notices);
  }
  if (notices.size() == said) {
    warn(notices, "unused_crosswalk",
         "No table of counts or people has a row of an older area in {}, so `crosswalk` moves "
         "nothing.",
         crosswalk_.source());
  }
}

std::vector<int> OlderAreas::older_of_rows(const Source& source) const {
  std::vector<int> older(source.table.rows(), -1);
  const auto key = std::ranges::find(source.table.columns, source.join.key, &Column::name);
  if (key == source.table.columns.end())
    fail("{} has no column of ids for `crosswalk` to go by.", source.table.source);
  for (const int row : source.rows) {
    const std::string* respelled = source.renames->respelled(key->cells[row]);
    const int found = crosswalk_.find(respelled != nullptr ? *respelled : key->cells[row]);
    if (found >= 0 && moves(found)) older[row] = found;
  }
  return older;
}

void OlderAreas::take_rows(Source& source, bool has_amounts, Notices& notices) {
  const std::vector<int> older = older_of_rows(source);
  std::set<int> found(older.begin(), older.end());
  found.erase(-1);
  // Where ids are gone from the map, a table with none of them is of today's areas already.
  const auto is_gone = [&](int old) { return on_map_.find(ids_[areas_ + old]).position < 0; };
  bool any_gone = false;
  for (int old = 0; old < std::ssize(kept_); ++old)
    any_gone = any_gone || (moves(old) && is_gone(old));
  if (found.empty() || (any_gone && std::ranges::none_of(found, is_gone))) return;

  for (const int row : source.rows) {
    if (older[row] >= 0 && (has_amounts || is_gone(older[row])))
      source.area_of[row] = areas_ + older[row];
  }
  if (!has_amounts) return;
  TableJoin& join = source.join;
  std::erase_if(source.leftovers, [&](int row) { return older[row] >= 0; });
  std::erase_if(join.rows_without_area, [&](const std::string& id) {
    return found.contains(crosswalk_.find(id.substr(0, id.find(" (renamed "))));
  });
  join.matched +=
      static_cast<int>(std::erase_if(join.areas_without_data, [&](const std::string& id) {
        const int area = on_map_.find(id).position;
        return area >= 0 && std::ranges::any_of(origins_[area], [&](const Origin& origin) {
                 return found.contains(origin.area - areas_);
               });
      }));
  note(notices, "crosswalk", "{}: moved the rows of {} to the map's, by the shares in {}.",
       source.table.source, words::counted(found.size(), "older area"), crosswalk_.source());

  std::vector<std::string> lasting;
  for (const int old : found) {
    if (!is_gone(old)) lasting.push_back(ids_[areas_ + old]);
  }
  if (lasting.empty() || !request_.has_periods()) return;
  warn(notices, "crosswalk_all_periods",
       "{}: {} kept an id through the change, so all its rows are shared out, in every period. If "
       "the later rows are of the new area, give the older one an id of its own.",
       source.table.source, words::listed(lasting));
}

Notice OlderAreas::spelled(Notice notice) const {
  for (int area = areas_; area < std::ssize(ids_); ++area)
    notice.text = words::replaced(notice.text, area_mark(area), words::shown(ids_[area]));
  std::erase_if(notice.areas, [&](int area) { return area >= areas_; });
  return notice;
}

/// `first` is the first cell of a stratum in a period. An area with a row of its own gains
/// whichever older ones have a row too. One without needs them all, or its sum would be too low.
CellValue OlderAreas::sum_for(const CellTable& table, std::size_t first, int area,
                              bool& has_row) const {
  const bool own = table.has_row[first + area];
  has_row = own || std::ranges::any_of(origins_[area], [&](const Origin& origin) -> bool {
              return table.has_row[first + origin.area];
            });
  if (!has_row && table.cells[first + area].known()) return table.cells[first + area];
  if (origins_[area].empty()) return table.cells[first + area];
  // An area that is listed as a part of itself is needed like any other part.
  const int listed = own ? -1 : crosswalk_.find(ids_[area]);
  CellValue sum =
      own || (listed >= 0 && !moves(listed)) ? table.cells[first + area] : CellValue{.value = 0};
  double most = sum.most();
  for (const auto& [old, share] : origins_[area]) {
    if (own && !table.has_row[first + old]) continue;
    sum.value += share * table.cells[first + old].value;
    most += share * table.cells[first + old].most();
  }
  // A range has to hold a whole number.
  return most > sum.value ? CellValue{std::floor(sum.value), std::ceil(most)}
                          : CellValue{.value = sum.value};
}

CellTable OlderAreas::moved(const CellTable& table, const std::string& name,
                            Notices& notices) const {
  CellTable on_map(areas_, table.strata, table.periods);
  std::set<std::string> added, spoiled;
  for (std::size_t at = 0; at < on_map.cells.size(); ++at) {
    const int area = static_cast<int>(at % areas_);
    const std::size_t first = at / areas_ * table.areas;
    bool has_row = false;
    on_map.cells[at] = sum_for(table, first, area, has_row);
    on_map.has_row[at] = has_row;
    for (const Origin& origin : origins_[area]) {
      if (!table.has_row[first + origin.area]) continue;
      if (table.has_row[first + area] && crosswalk_.find(ids_[area]) < 0) added.insert(ids_[area]);
      if (!on_map.cells[at].known() && table.cells[first + origin.area].known())
        spoiled.insert(ids_[area]);
    }
  }
  if (!added.empty()) {
    warn(notices, "crosswalk_added",
         "The {} of older areas were added to those that {} had already. To confirm that, list "
         "each in {} with a share of 1 in itself.",
         name, words::listed({added.begin(), added.end()}), crosswalk_.source());
  }
  if (!spoiled.empty()) {
    warn(notices, "crosswalk_gaps",
         "Some of the older areas that make up {} lack their {}, so the sums are taken as missing, "
         "and what the others have is left out. If no row means no cases, give `absent=zero`.",
         words::listed({spoiled.begin(), spoiled.end()}), name);
  }
  note_losses(table, name, notices);
  return on_map;
}

void OlderAreas::note_losses(const CellTable& table, const std::string& name,
                             Notices& notices) const {
  std::vector<double> amounts(table.areas);
  for (std::size_t at = 0; at < table.cells.size(); ++at) {
    if (table.cells[at].known()) amounts[at % table.areas] += table.cells[at].value;
  }
  std::vector<std::string> short_of_one, rounded;
  double lost = 0;
  constexpr double exact = 1e-6;
  for (int old = 0; old < std::ssize(kept_); ++old) {
    const Crosswalk::OldArea& area = crosswalk_.areas()[old];
    if (!moves(old) || (kept_[old] == 0 && amounts[areas_ + old] == 0)) continue;
    if (kept_[old] < 1 - exact) {
      short_of_one.push_back(fmt::format("{} ({:.4g})", area.id, kept_[old]));
      lost += (1 - kept_[old]) * amounts[areas_ + old];
    } else if (std::abs(area.stated - 1) > exact) {
      rounded.push_back(fmt::format("{} ({:.6g})", area.id, area.stated));
    }
  }
  if (!short_of_one.empty()) {
    warn(notices, "crosswalk_shares",
         "{}: the shares of {} in the map's areas do not add up to 1, so {} {} are left out.",
         crosswalk_.source(), words::listed(short_of_one),
         request_.hides_counts ? "some" : words::number_text(lost, 6), name);
  }
  if (!rounded.empty() && std::ranges::count(notices, "crosswalk_rounding", &Notice::code) == 0) {
    note(notices, "crosswalk_rounding",
         "{}: the shares of {} nearly add up to 1, and were scaled so that they do.",
         crosswalk_.source(), words::listed(rounded));
  }
}

void OlderAreas::release(std::vector<Source>& sources) const {
  for (Source& source : sources) {
    for (int& area : source.area_of) {
      if (area < areas_) continue;
      const int same_id = on_map_.find(ids_[area]).position;
      area = same_id >= 0 ? same_id : renamed_[area - areas_];
    }
  }
}

}  // namespace gsom::study
