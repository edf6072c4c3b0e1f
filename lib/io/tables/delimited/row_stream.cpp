#include "io/tables/delimited/row_stream.hpp"

#include <algorithm>
#include <limits>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/tables/delimited/cell_scanner.hpp"
#include "io/tables/layout/records.hpp"
#include "io/text/decode.hpp"

namespace gsom::io {
namespace {

constexpr std::size_t piece_bytes = 2 << 20;
constexpr std::size_t longest_row_bytes = 16 << 20;

/// Up to and with the last line end; 0 if there is none.
std::size_t length_of_whole_lines(std::string_view bytes) {
  const std::size_t newline = bytes.rfind('\n');
  return (newline != bytes.npos ? newline : bytes.rfind('\r')) + 1;
}

/// One row at a time, in strings that are used again.
struct StreamedRow {
  std::vector<std::string> cells;
  std::size_t size = 0, width = 0, filled = 0;  ///< `width` leaves out the blanks at the end.
  int line = 0;

  void add_cell(std::string_view text) {
    if (size == cells.size()) {
      check_table_size("A row", 1, static_cast<long long>(size) + 1);
      cells.emplace_back();
    }
    cells[size++] = words::trimmed(text);
    if (cells[size - 1].empty()) return;
    width = size;
    ++filled;
  }
  void end_row(int number) { line = number; }
};

/// Passes on the rows that hold data, as table_from_records() would.
class RowSieve {
 public:
  RowSieve(const Table& head, const RowVisitor& visit) : head_(head), visit_(visit) {}

  void take(StreamedRow& row) {
    const std::size_t columns = head_.columns.size();
    if (row.filled == 0 || row.line < head_.row_numbers[0]) return;
    const std::string& first = row.cells[0];
    const bool note =
        first.starts_with("# ") || (row.size == 1 && columns > 1 && first.find(' ') != first.npos);
    if (note || is_header(row)) {
      ++skipped_;
      return;
    }
    if (row.width > columns) {
      fail(
          "{}, line {} has {} cells but the header has {}. Put quotes around cells that hold a {}, "
          "or give --separator or --header-row.",
          head_.source, row.line, row.size, columns, words::shown(std::string(1, head_.separator)));
    }
    if (row.size < columns && short_rows_++ == 0) first_short_line_ = row.line;
    while (row.size < columns) row.add_cell("");
    visit_.row({row.cells.data(), columns}, row.line);
  }

  void note(Notes& notes) const {
    if (skipped_ > 0) {
      notes.notices.push_back(fmt::format("{}: skipped {} of notes or repeated headers.",
                                          head_.source, words::counted(skipped_, "row")));
    }
    if (short_rows_ == 0) return;
    notes.warnings.push_back(
        fmt::format("{} has {} with fewer cells than the header, first line {}; their last cells "
                    "count as blank.",
                    head_.source, words::counted(short_rows_, "line"), first_short_line_));
  }

 private:
  bool is_header(const StreamedRow& row) const {
    for (std::size_t at = 0; at < std::min(row.size, head_.columns.size()); ++at) {
      if (!row.cells[at].empty() && !row.cells[at].ends_with(head_.columns[at].name)) return false;
    }
    return 2 * row.filled > head_.columns.size();
  }

  const Table& head_;
  const RowVisitor& visit_;
  std::size_t skipped_ = 0, short_rows_ = 0;
  int first_short_line_ = 0;
};

}  // namespace

std::optional<Table> head_of_long_table(TableFile& file, const TableOptions& options,
                                        Notes& notes) {
  if (file.format != FileFormat::text) return std::nullopt;
  std::string_view start = file.bytes.peek(piece_bytes);
  // UTF-16 and UTF-32 have zero bytes, and cannot be cut at the byte of a line end.
  if (start.size() < piece_bytes || start.find('\0') != start.npos) return std::nullopt;
  start = start.substr(0, length_of_whole_lines(start));
  const std::string& source = file.bytes.source();
  Notes own;
  try {
    std::string text = decode_table_text(std::string(start), options.encoding, source, own);
    // An odd number of quotes means that the cut fell within a cell.
    for (auto quotes = std::ranges::count(text, '"');
         quotes % 2 == 1 && text.size() > piece_bytes / 2;) {
      const std::size_t length = length_of_whole_lines({text.data(), text.size() - 2});
      quotes -= std::count(text.begin() + length, text.end(), '"');
      text.resize(length);
    }
    Records records = split_delimited(text, source, options);
    const std::size_t width = records.rows() > 0 ? records[records.rows() - 1].size() : 0;
    Table head = table_from_records(std::move(records), options, own);
    if (head.row_numbers[0] == 1) return std::nullopt;     // With no header, it is read whole.
    if (head.columns.size() > width) return std::nullopt;  // The reader made columns of its own.
    notes.notices.insert(notes.notices.end(), own.notices.begin(), own.notices.end());
    return head;
  } catch (const InputError&) {
    return std::nullopt;  // read_table() says what is wrong.
  }
}

void stream_rows(TableFile& file, const Table& head, const TableOptions& options,
                 const RowVisitor& visit, Notes& notes) {
  RowSieve sieve(head, visit);
  StreamedRow row;
  std::string bytes, text;  // Each starts with what the piece before left over.
  int line = 1;
  for (bool last = false; !last;) {
    const std::size_t kept = bytes.size();
    bytes.resize(kept + piece_bytes);
    bytes.resize(kept + file.bytes.read(bytes.data() + kept, piece_bytes));
    last = bytes.size() < kept + piece_bytes;
    const std::size_t whole = last ? bytes.size() : length_of_whole_lines(bytes);
    Notes of_encoding;
    text += decode_table_text(
        bytes.substr(0, whole), options.encoding,
        line == 1 ? head.source : fmt::format("{} after line {}", head.source, line - 1),
        of_encoding);
    const auto is_of_encoding = [](auto& said) { return said.find("--encoding") != said.npos; };
    if (!of_encoding.notices.empty() && std::ranges::none_of(notes.notices, is_of_encoding))
      notes.notices.push_back(of_encoding.notices[0]);
    bytes.erase(0, whole);

    CellScanner scanner(text, head.separator, line);
    std::size_t used = 0;
    while (!scanner.done()) {
      row.size = row.width = row.filled = 0;
      scanner.read_row(row);
      if (scanner.open_quote_line() > 0) {
        if (scanner.done() && !last && text.size() - used < longest_row_bytes) break;
        fail("{}, line {}: a quote opens and is never closed. Close it or remove it.", head.source,
             scanner.open_quote_line());
      }
      sieve.take(row);
      used = scanner.position();
      line = scanner.line();
    }
    text.erase(0, std::min(used, text.size()));
    if (bytes.size() > longest_row_bytes)
      fail("{}, line {} is longer than the limit of {} bytes.", head.source, line,
           longest_row_bytes);
    if (line > std::numeric_limits<int>::max() / 2)
      fail("{} has more than the limit of a billion lines.", head.source);
    visit.end_of_piece();
  }
  sieve.note(notes);
}

}  // namespace gsom::io
