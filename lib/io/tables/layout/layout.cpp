// Tells a table from what people put around it.

#include <algorithm>
#include <tuple>
#include <unordered_set>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/tables/layout/eurostat.hpp"
#include "io/tables/layout/records.hpp"
#include "io/tables/table_limits.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::io {
namespace {

using RecordRow = std::span<const std::string>;

int filled_cells(RecordRow row) {
  return std::ranges::count_if(row, [](const std::string& cell) { return !cell.empty(); });
}

/// Without the blank cells at its end.
int used_width(RecordRow row) {
  int width = static_cast<int>(row.size());
  while (width > 0 && row[width - 1].empty()) --width;
  return width;
}

/// The first row that is about as full as those under it.
int first_full_row(const Records& records, int rows) {
  std::vector<int> filled;
  for (int row = 0; row < std::min(records.rows(), 2 * rows); ++row) {
    if (const int cells = filled_cells(records[row]); cells > 1) filled.push_back(cells);
  }
  if (filled.empty()) return 0;
  std::ranges::sort(filled);
  const int typical = filled[filled.size() / 2];
  for (int row = 0; row < rows; ++row) {
    if (2 * filled_cells(records[row]) > typical) return row;
  }
  return 0;
}

/// The first full row, unless another that holds no data names more of the wanted columns.
int header_row_of(const Records& records, const TableOptions& options) {
  if (options.headless()) return 0;
  if (options.header_row) {
    for (int row = 0; row < records.rows(); ++row) {
      if (records.number(row) == *options.header_row) return row;
    }
    fail("{} has nothing in row {}, which --header-row names.", records.source(),
         *options.header_row);
  }
  std::unordered_set<std::string> wanted;
  for (const std::string& name : options.wanted) wanted.insert(words::folded(name));
  wanted.erase("");
  const auto is_wanted = [&](const std::string& cell) {
    return wanted.contains(words::folded(cell));
  };
  const auto is_datum = [&](const std::string& cell) {
    const bool year = cell.size() == 4 && (cell.starts_with("19") || cell.starts_with("20"));
    return !year && study::spells_number(cell);
  };
  const int rows = std::min(records.rows(), table_limits::title_rows + 1);
  int best = first_full_row(records, rows);
  auto most = std::ranges::count_if(records[best], is_wanted);
  for (int row = 0; row < rows; ++row) {
    if (used_width(records[row]) < 2) continue;
    const auto named = std::ranges::count_if(records[row], is_wanted);
    if (named > most && std::ranges::none_of(records[row], is_datum)) {
      std::tie(best, most) = std::pair(row, named);
    }
  }
  return best;
}

/// Such as "Source: …" or "* provisional".
bool is_footnote(RecordRow row) {
  const std::string& first = *std::ranges::find_if(row, [](auto& cell) { return !cell.empty(); });
  if (first.starts_with("# ") || first.starts_with("* ") || first.ends_with(':')) return true;
  for (const char* label : {"source", "note", "fuente", "fonte", "quelle"}) {
    if (words::lower(first).starts_with(label) && first.find(':') < 8) return true;
  }
  const bool prose = first.find(": ") != std::string::npos || std::ranges::count(first, ' ') > 2;
  return prose && filled_cells(row) == 1;
}

std::vector<int> data_rows_of(const Records& records, int header, Notes& notes) {
  int end = records.rows();
  while (end > header + 2 && is_footnote(records[end - 1])) --end;
  std::vector<int> rows;
  for (int row = header + 1; row < end; ++row) {
    const bool comment = records[row][0].starts_with("# ") ||
                         (records[row][0].starts_with('#') && records[row].size() == 1);
    if (!comment && !std::ranges::equal(records[row], records[header])) rows.push_back(row);
  }
  if (const std::size_t skipped = records.rows() - 1 - rows.size(); skipped > 0) {
    notes.notices.push_back(
        fmt::format("{}: took row {} as the header, and skipped {} of titles or notes.",
                    records.source(), records.number(header), words::counted(skipped, "row")));
  }
  return rows;
}

/// A row that does not fit the header has its cells under the wrong names.
void check_row_widths(const Records& records, const std::vector<int>& rows,
                      const std::vector<std::string>& names, Notes& notes) {
  const int width = static_cast<int>(names.size());
  const int named = used_width(names);
  std::vector<int> short_rows;
  for (const int row : rows) {
    const int cells = static_cast<int>(records[row].size());
    if (cells > width && used_width(records[row]) > named) {
      fail(
          "{}, line {} has {} cells but the header has {}. Put quotes around cells that hold a "
          "{}, or give --separator or --header-row.",
          records.source(), records.number(row), cells, width,
          words::shown(std::string(1, records.separator())));
    }
    if (cells < named) short_rows.push_back(row);
  }
  if (short_rows.empty()) return;
  notes.warnings.push_back(fmt::format(
      "{} has {} with fewer cells than the header, first line {}; their last cells count as blank.",
      records.source(), words::counted(short_rows.size(), "line"), records.number(short_rows[0])));
}

/// One table may have no header while another has: it does if its first row names a wanted column.
/// Without being told, a table has none if column_2 is wanted and that row has a number there.
bool lacks_header(const Records& records, const TableOptions& options) {
  if (options.header_row.value_or(0) > 0) return false;
  bool wanted_by_place = false;
  for (const std::string& name : options.wanted) {
    for (std::size_t at = 0; at < records[0].size(); ++at) {
      if (!name.empty() && words::folded(records[0][at]) == words::folded(name)) return false;
      wanted_by_place |=
          name == fmt::format("column_{}", at + 1) && study::spells_number(records[0][at]);
    }
  }
  return wanted_by_place || options.headless();
}

Table headless_table(const Records& records) {
  Table table{records.source(), {}, records.separator() != 0 ? "line" : "row", {}};
  int width = 0;
  for (int row = 0; row < records.rows(); ++row) width = std::max(width, used_width(records[row]));
  check_table_size(records.source(), records.rows(), width);
  for (int index = 1; index <= width; ++index)
    table.columns.push_back({fmt::format("column_{}", index), {}});
  for (int row = 0; row < records.rows(); ++row) {
    table.row_numbers.push_back(records.number(row));
    for (int index = 0; index < width; ++index)
      table.columns[index].cells.push_back(index < records[row].size() ? records[row][index] : "");
  }
  return table;
}

}  // namespace

Table table_from_records(Records records, const TableOptions& options, Notes& notes) {
  if (records.rows() == 0) fail("{} is empty.", records.source());
  if (lacks_header(records, options)) {
    if (!options.headless())
      notes.notices.push_back(
          fmt::format("{}: took its first row for data, not for a header.", records.source()));
    return headless_table(records);
  }
  const int header = header_row_of(records, options);
  const std::vector<int> rows = data_rows_of(records, header, notes);
  if (rows.empty()) fail("{} has a header but no rows.", records.source());

  std::vector<std::string> names(records[header].begin(), records[header].end());
  if (names[0].starts_with("# ") && names.size() > 1) names[0].erase(0, 2);
  // R's write.table gives its row names no header. With commas, this is how decimal commas look.
  const bool row_names =
      records.separator() != ',' && std::ranges::all_of(rows, [&](int row) {
        return records[row].size() == names.size() + 1 && !records[row].back().empty();
      });
  if (row_names) names.insert(names.begin(), "");
  check_table_size(records.source(), static_cast<long long>(rows.size()),
                   static_cast<long long>(names.size()));
  check_row_widths(records, rows, names, notes);

  Table table;
  table.source = records.source();
  table.separator = records.separator();
  table.row_word = records.separator() != 0 ? "line" : "row";
  for (const int row : rows) table.row_numbers.push_back(records.number(row));
  for (int index = 0; index < names.size(); ++index) {
    Column& column = table.columns.emplace_back();
    column.name = names[index].empty() ? fmt::format("column_{}", index + 1) : names[index];
    column.cells.reserve(rows.size());
  }
  for (const int row : rows) {
    records.forget_rows_before(row);
    for (int index = 0; index < names.size(); ++index)
      table.columns[index].cells.push_back(index < records[row].size() ? records.take(row, index)
                                                                       : "");
  }
  unpack_eurostat(table, notes);
  return table;
}

}  // namespace gsom::io
