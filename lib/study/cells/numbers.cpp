#include "study/cells/numbers.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "base/read_number.hpp"
#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// With ASCII signs and spaces, and no unit.
std::string plain_spelling(std::string_view text) {
  std::string plain(text);
  if (std::ranges::any_of(text, [](unsigned char c) { return c >= 0x80; })) {
    for (const char* space : {"\u00A0", "\u2009", "\u202F"})
      plain = words::replaced(plain, space, " ");
    for (const char* minus : {"−", "–"}) plain = words::replaced(plain, minus, "-");
    for (const char* money : {"€", "£"}) plain = words::replaced(plain, money, "$");
    plain = words::narrowed(words::replaced(plain, "’", "'"));
  }
  if (plain.starts_with("-$")) plain.erase(1, 1);
  if (plain.starts_with('$') || plain.starts_with('\'')) plain.erase(0, 1);
  if (plain.ends_with('%') || plain.ends_with('$')) plain.pop_back();
  return std::string(words::trimmed(plain));
}

/// Whether the digits are in threes, or in India's twos before a last three.
bool is_grouped(std::string_view whole, char mark) {
  const std::size_t first = whole.find(mark);
  if (first < 1 || first > 3 || whole[0] == '0') return false;
  if (whole.size() < first + 4 || whole[whole.size() - 4] != mark) return false;
  const std::string_view middle = whole.substr(first, whole.size() - 4 - first);
  const std::size_t step = mark == ',' && middle.find(mark, 1) != 4 && middle.size() != 4 ? 3 : 4;
  for (std::size_t i = 0; i < middle.size(); ++i) {
    if ((middle[i] == mark) != (i % step == 0)) return false;
  }
  return middle.size() % step == 0;
}

struct SpelledCell {
  const Column* column = nullptr;
  int row = 0;
  const std::string& text() const { return column->cells[row]; }
};

/// The first cell of each kind.
struct MarkEvidence {
  SpelledCell point, comma;  ///< Numbers under that decimal mark alone.
  SpelledCell either;        ///< Such as 1,234.
  SpelledCell percent, unitless;
  bool small_whole = false;  ///< Such as 12, which is how a column of grouped counts goes on.
  bool ungrouped = false;    ///< Such as 12345, so the column does not group its thousands.

  void add(const Column& column) {
    if (column.typed_number) return;
    for (int row = 0; row < column.cells.size(); ++row) {
      const std::string& text = column.cells[row];
      const auto keep = [&](SpelledCell& first) {
        if (first.column == nullptr) first = {&column, row};
      };
      if (words::all_digits(text)) {
        small_whole |= text.size() < 4;
        ungrouped |= text.size() > 4 && !column.is_typed(row);
        continue;
      }
      if (column.is_typed(row)) continue;
      const auto by_point = parse_spelled_number(text, DecimalMark::point);
      const auto by_comma = parse_spelled_number(text, DecimalMark::comma);
      if (!by_point && !by_comma) continue;
      if (by_point != by_comma) keep(!by_comma ? point : !by_point ? comma : either);
      if (text.ends_with('%'))
        keep(percent);
      else if (std::abs(by_point.value_or(by_comma.value_or(0))) < 1)
        keep(unitless);
    }
  }

  std::optional<DecimalMark> shown() const {
    if ((point.column != nullptr) == (comma.column != nullptr)) return std::nullopt;
    return point.column != nullptr ? DecimalMark::point : DecimalMark::comma;
  }
};

[[noreturn]] void fail_for_mixed_cells(const Table& table, const SpelledCell& a,
                                       const SpelledCell& b, std::string_view what) {
  fail("{}: the column {} mixes {}: {} here, and {} in {} {}. Spell its numbers one way.",
       place_of_row(table, a.row), words::shown(a.column->name), what, words::shown(a.text()),
       words::shown(b.text()), table.row_word, table.row_numbers[b.row]);
}

/// For a column whose only marks stand before three digits. Unset if nothing settles it.
std::optional<DecimalMark> likely_mark(const Table& table, const MarkEvidence& own,
                                       Quantity quantity, Notices& notices) {
  const std::string& text = own.either.text();
  const bool has_point = text.find('.') != std::string::npos;
  const DecimalMark as_fraction = has_point ? DecimalMark::point : DecimalMark::comma;
  const DecimalMark as_thousands = has_point ? DecimalMark::comma : DecimalMark::point;
  if (own.ungrouped) return as_fraction;

  MarkEvidence others;
  for (const Column& column : table.columns) others.add(column);
  const bool whole =
      quantity == Quantity::population ||
      (own.small_whole && (quantity == Quantity::count || (!has_point && table.separator == ',')));
  // Where 9.705 could have been stored as a number, it is text because it was not taken for one.
  const bool left_as_text = whole && !own.either.column->typed_cells.empty();
  // Coordinates keep their points in tables that use commas, so points prove less than commas.
  const bool usual_point =
      has_point && table.separator != ';' && !left_as_text && others.comma.column == nullptr;
  std::optional<DecimalMark> mark = others.shown();
  if (usual_point) {
    if (!whole) return as_fraction;
    if (quantity == Quantity::population && own.small_whole && !mark) return std::nullopt;
    mark = as_fraction;
  } else if (whole) {
    if (mark == as_fraction) return std::nullopt;
    mark = as_thousands;
  }
  if (mark) {
    note(notices, "decimal_mark", "{}: read {} as {}. If that is wrong, give `decimal`.",
         place_of_row(table, own.either.row), words::shown(text),
         parse_spelled_number(text, *mark).value_or(0));
    if (usual_point) notices.back().severity = Notice::Severity::warning;
  }
  return mark;
}

}  // namespace

std::optional<double> parse_spelled_number(std::string_view text, DecimalMark mark) {
  if (text.size() > 400) return std::nullopt;
  // Most cells are short whole numbers, which need none of the work below.
  if (int whole = 0; text.size() < 10 && words::all_digits(text)) {
    read_number(text.data(), text.data() + text.size(), whole);
    return whole;
  }
  std::string plain = plain_spelling(text);
  const bool negative = plain.starts_with('-');
  if (negative || plain.starts_with('+')) plain.erase(0, 1);
  const char decimal = mark == DecimalMark::point ? '.' : ',';
  if (plain.empty() || !(words::is_digit(plain[0]) || plain[0] == decimal)) return std::nullopt;

  const std::size_t end =
      std::min(plain.find_first_of(std::string{decimal, 'e', 'E'}), plain.size());
  std::string whole = plain.substr(0, end);
  if (const std::size_t at = whole.find_first_not_of("0123456789"); at != std::string::npos) {
    const char group = whole[at];
    if (std::string_view(".,' ").find(group) == std::string_view::npos ||
        !is_grouped(whole, group) || plain.find_first_of("eE") != std::string::npos) {
      return std::nullopt;
    }
    std::erase(whole, group);
    if (!words::all_digits(whole)) return std::nullopt;
  }
  if (end < plain.size() && plain[end] == decimal) plain[end] = '.';
  plain.replace(0, end, whole);
  double value = 0;
  const auto [stop, error] = read_number(plain.data(), plain.data() + plain.size(), value);
  if (error != std::errc() || stop != plain.data() + plain.size()) return std::nullopt;
  return negative ? -value : value;
}

bool spells_number(std::string_view text) {
  return parse_spelled_number(text, DecimalMark::point) ||
         parse_spelled_number(text, DecimalMark::comma);
}

DecimalMark decimal_mark_of(const Table& table, std::span<const Column* const> columns,
                            Quantity quantity, Notices& notices) {
  MarkEvidence own;
  for (const Column* column : columns) own.add(*column);
  if (own.percent.column != nullptr && own.unitless.column != nullptr &&
      own.unitless.text().find_first_of("123456789") != std::string::npos) {
    fail_for_mixed_cells(table, own.percent, own.unitless, "percentages and fractions");
  }
  if (own.point.column != nullptr && own.comma.column != nullptr) {
    fail_for_mixed_cells(table, own.comma, own.point, "decimal commas and points");
  }
  if (const auto mark = own.shown()) return *mark;
  if (own.either.column == nullptr) return DecimalMark::point;
  if (const auto mark = likely_mark(table, own, quantity, notices)) return *mark;
  const std::string& text = own.either.text();
  fail(
      "{}: {} in the column {} is ambiguous. Give `decimal=point` to read it as {}, or "
      "`decimal=comma` to read it as {}.",
      place_of_row(table, own.either.row), words::shown(text),
      words::shown(own.either.column->name),
      parse_spelled_number(text, DecimalMark::point).value_or(0),
      parse_spelled_number(text, DecimalMark::comma).value_or(0));
}

}  // namespace gsom::study
