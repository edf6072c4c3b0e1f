// Workbooks of Excel 5 to 2003 (Microsoft's MS-XLS).

#include <bit>
#include <map>
#include <stdexcept>
#include <utility>
#include <vector>

#include "base/fail.hpp"
#include "io/files/little_endian.hpp"
#include "io/tables/workbooks/compound_file.hpp"
#include "io/tables/workbooks/sheet.hpp"
#include "io/tables/workbooks/workbooks.hpp"
#include "io/text/encodings.hpp"

namespace gsom::io {
namespace {

enum class XlsRecord {
  formula = 0x6,
  end = 0xA,
  date_system = 0x22,
  password = 0x2F,
  continuation = 0x3C,
  code_page = 0x42,
  sheet = 0x85,
  short_numbers = 0xBD,
  rich_text = 0xD6,
  style = 0xE0,
  merges = 0xE5,
  shared_strings = 0xFC,
  shared_text = 0xFD,
  number = 0x203,
  text = 0x204,
  truth_or_error = 0x205,
  formula_text = 0x207,
  short_number = 0x27E,
  format = 0x41E,
  start = 0x809
};

/// A cursor over a workbook's records. Reading past the end of one throws std::out_of_range.
class XlsRecords {
 public:
  explicit XlsRecords(std::string_view stream) : stream_(stream) {}

  XlsRecord next() {
    start_ = end_;
    const std::size_t size = little_endian_at(stream_, start_ + 2, 2);
    body_ = stream_.substr(start_ + 4, size);
    end_ = start_ + 4 + size;
    at_ = 0;
    return static_cast<XlsRecord>(little_endian_at(stream_, start_, 2));
  }
  std::size_t start() const { return start_; }
  std::size_t left() const { return body_.size() - at_; }
  /// Whether there is more, here or in a record that continues this one.
  bool has_more() const {
    return left() > 0 ||
           static_cast<XlsRecord>(little_endian_at(stream_, end_, 2)) == XlsRecord::continuation;
  }

  /// Up to `count` bytes, as far as the record goes.
  std::string_view take_bytes(std::size_t count) {
    const std::string_view bytes = body_.substr(at_, count);
    at_ += bytes.size();
    return bytes;
  }
  std::uint64_t take(std::size_t size) {
    continue_if_spent();
    return little_endian_at(take_bytes(size), 0, size);
  }
  void skip(std::size_t count) {
    for (; count > 0; count -= take_bytes(count).size()) continue_if_spent();
  }

 private:
  void continue_if_spent() {
    if (left() == 0 && next() != XlsRecord::continuation) throw std::out_of_range("record");
  }

  std::string_view stream_, body_;
  std::size_t start_ = 0, end_ = 0, at_ = 0;
};

SheetValue xls_error(std::uint64_t code) {
  static const std::map<std::uint64_t, std::string> names{
      {0, "#NULL!"}, {7, "#DIV/0!"}, {23, "#REF!"}, {29, "#NAME?"}, {36, "#NUM!"}, {42, "#N/A"}};
  return {names.contains(code) ? names.at(code) : "#VALUE!"};
}

/// Two flags and 30 bits: an integer or the top of a double, and perhaps in hundredths.
double xls_short_number(std::uint64_t bits) {
  const double number = (bits & 2) != 0 ? static_cast<std::int32_t>(bits) >> 2
                                        : std::bit_cast<double>(bits >> 2 << 34);
  return (bits & 1) != 0 ? number / 100 : number;
}

class XlsReader {
 public:
  XlsReader(std::string_view stream, const std::string& source)
      : records_(stream), source_(source) {}

  void read(const TableOptions& options, TableChoice& choice) {
    constexpr std::uint64_t excel_97 = 0x600;
    if (records_.next() != XlsRecord::start) throw std::out_of_range("start");
    unicode_ = records_.take(2) >= excel_97;
    for (XlsRecord type = records_.next(); type != XlsRecord::end; type = records_.next())
      read_setting(type);
    while (!sheet_at_.empty()) {
      records_.next();
      const auto name = sheet_at_.extract(records_.start());
      if (!name || !choice.wants(name.mapped(), "sheet")) continue;
      Sheet sheet(source_, name.mapped());
      // A chart on the sheet has a start, numbers and an end of its own.
      for (int depth = 1; depth > 0;) {
        const XlsRecord type = records_.next();
        depth += (type == XlsRecord::start) - (type == XlsRecord::end);
        if (depth == 1) read_cells(type, sheet);
      }
      std::move(sheet).offer_to(choice, options);
    }
  }

 private:
  void read_setting(XlsRecord type) {
    if (type == XlsRecord::password)
      fail("{} has a password. Save it without one, or as CSV.", source_);
    if (type == XlsRecord::date_system) from_1904_ = records_.take(2) == 1;
    if (type == XlsRecord::code_page && !unicode_) {
      const std::string name = iconv_name(std::to_string(records_.take(2)));
      narrow_ = Recoder(name.empty() ? "CP1252" : name);
    }
    if (type == XlsRecord::sheet) {
      const std::size_t start = records_.take(4);
      records_.skip(1);
      const bool holds_cells = records_.take(1) == 0;  // Not a chart or macros.
      if (holds_cells) sheet_at_[start] = take_text(1);
    }
    if (type == XlsRecord::style) {
      records_.skip(2);
      format_of_style_.push_back(records_.take(2));
    }
    if (type == XlsRecord::format) {
      const std::uint64_t id = records_.take(2);
      format_is_date_[id] = is_date_format(take_text(unicode_ ? 2 : 1));
    }
    if (type == XlsRecord::shared_strings) {
      records_.skip(4);
      for (auto left = records_.take(4); left > 0 && records_.has_more(); --left)
        strings_.push_back(take_text(2));
    }
  }

  void read_cells(XlsRecord type, Sheet& sheet) {
    switch (type) {
      case XlsRecord::merges:
        records_.skip(2);
        while (records_.left() >= 8)
          sheet.merge({take_place() + 1, take_place() + 1, take_place(), take_place()});
        return;
      case XlsRecord::short_number:
      case XlsRecord::short_numbers:
        for (take_cell_place(); records_.left() >= 6; ++column_) {
          const NumberStyle style = take_style();
          sheet.set(row_, column_, stored_number(xls_short_number(records_.take(4)), style));
        }
        return;
      case XlsRecord::formula_text:  // It follows its formula.
        sheet.set(row_, column_, {take_text(2)});
        return;
      case XlsRecord::formula:
      case XlsRecord::number:
      case XlsRecord::rich_text:
      case XlsRecord::shared_text:
      case XlsRecord::text:
      case XlsRecord::truth_or_error:
        take_cell_place();
        sheet.set(row_, column_, take_value(type));
        return;
      default:
        return;
    }
  }

  SheetValue take_value(XlsRecord type) {
    const NumberStyle style = take_style();
    if (type == XlsRecord::shared_text) return {strings_.at(records_.take(4))};
    if (type == XlsRecord::text || type == XlsRecord::rich_text) return {take_text(2)};
    if (type == XlsRecord::truth_or_error) {
      const std::uint64_t code = records_.take(1);
      return records_.take(1) == 1 ? xls_error(code) : SheetValue{std::to_string(code)};
    }
    const std::uint64_t bits = records_.take(8);
    if (bits >> 48 != 0xFFFF) return stored_number(std::bit_cast<double>(bits), style);
    // In place of a number, a formula's result may be text (0), a truth value (1) or an error (2).
    const std::uint64_t kind = bits & 0xFF, code = bits >> 16 & 0xFF;
    return kind == 2 ? xls_error(code) : SheetValue{kind == 1 ? std::to_string(code) : ""};
  }

  int take_place() { return static_cast<int>(records_.take(2)); }
  void take_cell_place() {
    row_ = take_place() + 1;
    column_ = take_place();
  }

  NumberStyle take_style() {
    const std::size_t style = records_.take(2);
    const std::uint64_t format = style < format_of_style_.size() ? format_of_style_[style] : 0;
    const auto own = format_is_date_.find(format);
    return {own != format_is_date_.end() ? own->second : is_built_in_date_format(format),
            from_1904_};
  }

  /// A count of letters, and the letters. Since Excel 97, flags tell whether they take two bytes,
  /// anew in each record, and whether fonts and a phonetic guide follow.
  std::string take_text(std::size_t count_size) {
    constexpr std::uint64_t wide = 1, with_guide = 4, with_fonts = 8;
    std::size_t letters = records_.take(count_size);
    if (!unicode_) return narrow_.start_of(records_.take_bytes(letters)).text;
    if (letters == 0 && records_.left() == 0) return "";
    std::uint64_t flags = records_.take(1);
    std::size_t after = (flags & with_fonts) != 0 ? 4 * records_.take(2) : 0;
    if ((flags & with_guide) != 0) after += records_.take(4);
    std::string utf16;
    while (letters > 0) {
      if (records_.left() == 0) flags = records_.take(1);
      const std::size_t size = (flags & wide) != 0 ? 2 : 1;
      for (; letters > 0 && records_.left() > 0; --letters) {
        utf16.append(records_.take_bytes(size)).append(2 - size, '\0');
      }
    }
    records_.skip(after);
    return wide_.start_of(utf16).text;
  }

  XlsRecords records_;
  const std::string& source_;
  bool unicode_ = true, from_1904_ = false;
  Recoder narrow_{"CP1252"}, wide_{"UTF-16LE"};
  std::vector<std::uint64_t> format_of_style_;
  std::map<std::uint64_t, bool> format_is_date_;
  std::vector<std::string> strings_;
  std::map<std::size_t, std::string> sheet_at_;
  int row_ = 1, column_ = 0;
};

}  // namespace

void read_xls(std::string_view bytes, const std::string& source, const TableOptions& options,
              TableChoice& choice) {
  try {
    std::string stream =
        is_compound_file(bytes) ? compound_file_stream(bytes, "Workbook") : std::string(bytes);
    if (stream.empty()) stream = compound_file_stream(bytes, "Book");
    if (stream.empty()) {
      fail(
          "{} is an Office file that has a password or is no workbook. Save the table without one, "
          "or as CSV.",
          source);
    }
    XlsReader(stream, source).read(options, choice);
  } catch (const std::out_of_range&) {
    fail("{} is damaged or cut short. Save it again, or as CSV.", source);
  }
}

}  // namespace gsom::io
