#include "io/arrays/number_files.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/graphs/line_reader.hpp"
#include "io/graphs/matrix_entries.hpp"
#include "study/cells/cell_values.hpp"

namespace gsom::io {
namespace {

std::string_view without_quotes(std::string_view cell) {
  cell = words::trimmed(cell);
  const bool quoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
  return quoted ? words::trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

std::vector<std::string_view> cells_of_line(const LineReader& reader) {
  const auto& pieces = reader.words();
  std::string_view line(pieces.front().begin(), pieces.back().end());
  const char separator = line.find(';') != line.npos ? ';' : ',';
  if (line.find(separator) == line.npos) return pieces;
  std::vector<std::string_view> cells;
  for (std::size_t end = 0; end != line.npos; line.remove_prefix(end + 1)) {
    end = line.find(separator);
    cells.push_back(line.substr(0, end));
  }
  return cells;
}

bool is_column_title(std::string_view cell) {
  const std::string text = words::lower(without_quotes(cell));
  return !study::means_missing(text) && text != "inf" && text != "infinity" &&
         (words::is_letter(text[0]) || text[0] == '_' || (text[0] & 0xC0) == 0xC0);
}

double number_in_cell(const LineReader& reader, std::string_view cell, Gaps gaps) {
  cell = without_quotes(cell);
  if (gaps == Gaps::allowed && study::means_missing(cell)) return std::nan("");
  return reader.finite_number(cell);
}

DenseMatrix small_market_matrix(std::string_view text, const std::string& path) {
  const MatrixEntries read = parse_matrix_market(text, path);
  if (std::min(read.rows, read.columns) > 1 && 1.0 * read.rows * read.columns > 1e7) {
    fail("{} is {} × {}, where a vector or a kernel was expected.", path, read.rows, read.columns);
  }
  DenseMatrix matrix = DenseMatrix::Zero(read.rows, read.columns);
  for (const auto& [row, column, value] : read.entries) matrix(row, column) += value;
  return matrix;
}

}  // namespace

DenseMatrix read_number_rows(const std::string& path, Gaps gaps, Notes& notes) {
  const std::string text = read_graph_text(path, notes);
  if (words::trimmed(text).starts_with('%')) return small_market_matrix(text, path);

  LineReader reader(text, path, '#');
  std::vector<double> values;
  std::size_t width = 0;
  for (bool first = true; reader.next(); first = false) {
    const std::vector<std::string_view> cells = cells_of_line(reader);
    if (first && std::ranges::any_of(cells, is_column_title)) {
      notes.notices.push_back(
          fmt::format("Line {} of {} is taken for a header.", reader.line(), path));
      continue;
    }
    if (width == 0) width = cells.size();
    if (cells.size() != width) {
      reader.fail_here(fmt::format(
          "found {}, where the lines above have {}. A comma separates values: write decimals with "
          "a point.",
          words::counted(cells.size(), "value"), width));
    }
    for (const std::string_view cell : cells) values.push_back(number_in_cell(reader, cell, gaps));
  }
  if (values.empty()) fail("{} holds no numbers.", path);
  const auto columns = static_cast<Eigen::Index>(width);
  return Eigen::Map<DenseMatrix>(values.data(), columns, std::ssize(values) / columns).transpose();
}

Vector read_vector(const std::string& path, Gaps gaps, Notes& notes) {
  const DenseMatrix rows = read_number_rows(path, gaps, notes);
  if (std::min(rows.rows(), rows.cols()) != 1) {
    fail(
        "{} has {} rows of {} values, where one number a line was expected. Leave out row names, "
        "and write decimals with a point.",
        path, rows.rows(), rows.cols());
  }
  return rows.reshaped();
}

void write_vector(OutputFile& file, const Vector& vector) {
  for (const double value : vector) file.write(fmt::format("{}\n", value == 0 ? 0 : value));
}

}  // namespace gsom::io
