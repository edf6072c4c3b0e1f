#include "study/signal/row_strata.hpp"

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/signal/strata_column.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {

namespace {

/// Columns of one table have the same strata, unless each is a stratum.
std::pair<const Source*, std::string> rows_key(const SourceColumn& numbers) {
  const bool is_stratum = numbers.spread != nullptr && !numbers.spread->stratum.empty();
  return {numbers.source, is_stratum ? numbers.label : ""};
}

}  // namespace

std::vector<SourceColumn> with_strata(std::vector<SourceColumn> columns, const Request& request) {
  const auto lacks_strata = [&](const SourceColumn& one) {
    return std::ranges::any_of(request.strata, [&](const std::string& name) {
      return find_table_column(one.source->table, name, request.format) == nullptr;
    });
  };
  if (!std::ranges::all_of(columns, lacks_strata)) std::erase_if(columns, lacks_strata);
  return columns;
}

RowStrata::RowStrata(const std::vector<TimedColumn>& values,
                     const std::vector<SourceColumn>& people, const Request& request,
                     Notices& notices) {
  constexpr int most_strata = 10'000;
  if (request.strata.empty()) return;
  groups_.columns = request.strata;
  if (request.absent_is_zero())
    cases_ = request.count_rows ? Parts::of_a_list : Parts::may_be_absent;

  const std::vector<SourceColumn> cases(values.begin(), values.end());
  std::vector<StrataColumn> columns;
  std::size_t ages = 0;
  for (const std::string& name : request.strata) {
    // Only one column can have its bands added up.
    if (columns.emplace_back(name, cases, people, request, age_column_.empty(), notices)
            .has_bands()) {
      age_column_ = name;
      groups_.age_column = ages = columns.size() - 1;
    }
  }

  std::map<std::vector<int>, int> part_with, group_with;
  const auto add_part = [&](std::vector<int> codes) {
    const Level& age = columns[ages].levels()[codes[ages]];
    codes[ages] = columns[ages].widest(codes[ages]);
    const auto [group, is_new] = group_with.try_emplace(codes, groups_.size());
    parts_.push_back({group->second, age, columns[ages].levels()[codes[ages]]});
    if (!is_new) return;
    groups_.bands.push_back(parts_.back().whole.band);
    auto& labels = groups_.labels.emplace_back();
    for (std::size_t i = 0; i < codes.size(); ++i)
      labels.push_back(columns[i].levels()[codes[i]].label);
  };
  for (const auto* side : {&cases, &people}) {
    for (const SourceColumn& numbers : *side) {
      const Source& source = *numbers.source;
      const auto [rows, is_new] = of_rows_.try_emplace(rows_key(numbers), source.table.rows());
      if (!is_new) continue;
      std::vector<LabelOfRow> labels;
      for (const std::string& name : request.strata) labels.emplace_back(numbers, name, request);
      std::vector<int> codes(columns.size());
      for (const int row : source.rows) {
        if (source.area_of[row] < 0) continue;
        for (std::size_t i = 0; i < codes.size(); ++i)
          codes[i] = columns[i].level_of(labels[i](row), side == &people);
        const auto [part, is_new_part] = part_with.try_emplace(codes, std::ssize(parts_));
        rows->second[row] = part->second;
        if (is_new_part) add_part(codes);
        if (parts_.size() <= most_strata) continue;
        fail(
            "`strata={}` makes more than the limit of {} strata in {}. Name columns of groups, "
            "such as age bands.",
            words::listed(request.strata), most_strata, source.table.source);
      }
    }
  }
  if (request.standard.empty()) return;
  const Standard& standard = standard_.emplace(request, groups_.age_column);
  if (groups_.age_column) add_into_bands_of(standard, ages);
}

/// Bands that are finer than the standard's have no weights of their own.
void RowStrata::add_into_bands_of(const Standard& standard, std::size_t ages) {
  std::vector<Level> bands;
  for (const StratumPart& part : parts_) {
    if (std::ranges::count(bands, part.whole.label, &Level::label) == 0)
      bands.push_back(part.whole);
  }
  const std::vector<Level> common = standard.common_bands(bands);
  Strata merged{groups_.columns, {}, ages};
  std::map<std::vector<std::string>, int> group_with;
  for (StratumPart& part : parts_) {
    part.whole = common[std::ranges::find(bands, part.whole.label, &Level::label) - bands.begin()];
    std::vector<std::string> labels = groups_.labels[part.group];
    labels[ages] = part.whole.label;
    const auto [group, is_new] = group_with.try_emplace(labels, merged.size());
    part.group = group->second;
    if (!is_new) continue;
    merged.labels.push_back(std::move(labels));
    merged.bands.push_back(part.whole.band);
  }
  groups_ = std::move(merged);
}

const std::vector<int>* RowStrata::of_rows(const SourceColumn& column) const {
  return of_rows_.empty() ? nullptr : &of_rows_.at(rows_key(column));
}

Signal RowStrata::standardised(const CellTable& cases, const CellTable& people,
                               const std::vector<std::string>& periods, const Request& request,
                               Notices& notices) const {
  const Standard* standard = standard_ ? &*standard_ : nullptr;
  if (groups_.size() == size())
    return standardise(cases, people, groups_, standard, periods, request, notices);
  const CellTable all_cases = add_into_groups(cases, parts_, groups_.size(), cases_, age_column_);
  const CellTable all_people =
      add_into_groups(people, parts_, groups_.size(), Parts::must_cover, age_column_);
  note(notices, "added_bands", "Added the finer bands of {} into the wider ones that hold them.",
       words::shown(age_column_));
  return standardise(all_cases, all_people, groups_, standard, periods, request, notices);
}

}  // namespace gsom::study
