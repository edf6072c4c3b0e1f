#include "io/tables/delimited/write_csv.hpp"

#include <fmt/format.h>

#include <cmath>
#include <iterator>

#include "base/words.hpp"
#include "io/files/write_in_batches.hpp"

namespace gsom::io {

std::string csv_text_cell(std::string_view text) {
  std::string cell(text);
  const std::string_view start = words::trimmed(text);
  const bool number = start.size() > 1 && start[0] == '-' &&
                      start.find_first_not_of("0123456789.", 1) == std::string_view::npos;
  const bool formula = start.find_first_of("=+-@") == 0 || text.find_first_of("\t\r") == 0;
  if (formula && !number) cell.insert(0, "'");
  // Semicolons and tabs separate cells for some spreadsheets.
  if (cell.find_first_of(",;\"\t\r\n") == std::string::npos) return cell;
  return '"' + words::replaced(cell, "\"", "\"\"") + '"';
}

namespace {

/// `whole` has the ids and the periods. `after_id` is empty, or a comma and a cell.
void write_result_rows(OutputFile& file, const ResultTable& whole, const std::string& after_id,
                       const std::vector<ResultColumn>& columns, int threads) {
  std::vector<std::string> keys;
  for (const std::string& period : whole.periods)
    keys.push_back(after_id + "," + csv_text_cell(period));
  if (keys.empty()) keys.push_back(after_id);
  const std::size_t areas = whole.ids.size();
  const auto append_row = [&](std::string& text, std::size_t at, int) {
    if (areas > 0) text.append(csv_text_cell(whole.ids[at % areas])).append(keys[at / areas]);
    for (const ResultColumn& field : columns) {
      if (areas > 0 || &field != columns.data()) text += ',';
      if (field.type == ResultColumn::Type::text) {
        text += csv_text_cell(field.text(at));
      } else if (!std::isnan(field.numbers[at])) {
        fmt::format_to(std::back_inserter(text), "{}", field.numbers[at] + 0.0);  // Never -0.
      }
    }
    text += '\n';
  };
  constexpr int rows_in_a_batch = 256;
  const std::size_t rows = areas > 0 ? areas * keys.size() : columns.at(0).numbers.size();
  write_in_batches(file, rows, rows_in_a_batch, threads, append_row);
}

}  // namespace

void write_results_csv(OutputFile& file, const ResultTable& results, int threads) {
  const bool has_path = !results.path.empty();
  std::string header = has_path ? "id,beta" : "id";
  if (!results.periods.empty()) header += ",time";
  for (const ResultColumn& field : (has_path ? results.path[0] : results).columns)
    header += "," + field.name;
  if (results.ids.empty()) header.erase(0, header.find(',') + 1);
  file.write(header + "\n");
  if (!has_path) write_result_rows(file, results, "", results.columns, threads);
  for (const ResultTable& step : results.path)
    write_result_rows(file, results, fmt::format(",{}", step.facts.model.beta.value_or(0)),
                      step.columns, threads);
}

}  // namespace gsom::io
