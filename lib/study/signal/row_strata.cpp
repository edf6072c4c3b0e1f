#include "study/signal/row_strata.hpp"

#include <unordered_map>

#include "base/words.hpp"
#include "study/cells/ids.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {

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
                     const std::vector<SourceColumn>& people, const Request& request) {
  std::vector<const Source*> tables;
  for (const SourceColumn& column : values) tables.push_back(column.source);
  for (const SourceColumn& column : people) tables.push_back(column.source);
  constexpr int most_strata = 10'000;
  if (request.strata.empty()) return;
  strata_.columns = request.strata;
  // Labels are compared as `where` compares them, so 0-4 is 0–4 and M is m, but 65+ is not <65.
  struct Levels {
    std::unordered_map<std::string, int> of_spelling, of_loose;
    std::vector<std::string> labels;

    int of(const std::string& cell) {
      if (const auto found = of_spelling.find(cell); found != of_spelling.end())
        return found->second;
      const auto [entry, is_new] = of_loose.emplace(loose_value(cell), std::ssize(labels));
      if (is_new) labels.push_back(cell);
      return of_spelling[cell] = entry->second;
    }
  };
  std::vector<Levels> levels(request.strata.size());
  std::map<std::vector<int>, int> stratum_with;
  for (const Source* source : tables) {
    if (of_rows_.contains(source)) continue;
    std::vector<const Column*> columns;
    for (const std::string& name : request.strata) {
      columns.push_back(find_table_column(source->table, name, request.format));
      if (columns.back() != nullptr) continue;
      fail(
          "`strata={}` needs that column beside both the cases and the populations, but {} has "
          "none.",
          words::shown(name), source->table.source);
    }
    std::vector<int>& of_row = of_rows_[source];
    of_row.resize(source->table.rows());
    std::vector<int> codes(columns.size());
    for (const int row : source->rows) {
      if (source->area_of[row] < 0) continue;
      for (std::size_t i = 0; i < codes.size(); ++i)
        codes[i] = levels[i].of(columns[i]->cells[row]);
      const auto [entry, is_new] = stratum_with.try_emplace(codes, strata_.size());
      of_row[row] = entry->second;
      if (!is_new) continue;
      if (strata_.size() == most_strata) {
        fail(
            "`strata={}` makes more than the limit of {} strata in {}. Name columns of groups, "
            "such as age bands.",
            words::listed(request.strata), most_strata, source->table.source);
      }
      auto& labels = strata_.labels.emplace_back();
      for (std::size_t i = 0; i < codes.size(); ++i) labels.push_back(levels[i].labels[codes[i]]);
    }
  }
}

}  // namespace gsom::study
