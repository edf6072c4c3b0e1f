#include "io/tables/statistics/statistics_files.hpp"

#include <readstat.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <exception>
#include <map>
#include <memory>
#include <numeric>
#include <unordered_map>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/tables/layout/records.hpp"
#include "io/tables/statistics/sas_deleted_rows.hpp"
#include "io/tables/statistics/statistics_dates.hpp"
#include "io/tables/table_limits.hpp"
#include "io/text/code_pages.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::io {
namespace {

/// Lets ReadStat read bytes in memory as its file.
struct ReadStatInput {
  std::string_view bytes;
  readstat_off_t at = 0;

  void attach_to(readstat_parser_t* parser) {
    readstat_set_io_ctx(parser, this);
    readstat_set_open_handler(parser, [](const char*, void*) { return 0; });
    readstat_set_close_handler(parser, [](void*) { return 0; });
    readstat_set_update_handler(
        parser, [](long, readstat_progress_handler, void*, void*) { return READSTAT_OK; });
    readstat_set_seek_handler(parser,
                              [](readstat_off_t offset, readstat_io_flags_t from, void* self) {
                                return static_cast<ReadStatInput*>(self)->seek(offset, from);
                              });
    readstat_set_read_handler(parser, [](void* buffer, std::size_t count, void* self) -> ssize_t {
      auto& input = *static_cast<ReadStatInput*>(self);
      const std::size_t got = input.bytes.copy(static_cast<char*>(buffer), count, input.at);
      input.at += static_cast<readstat_off_t>(got);
      return static_cast<ssize_t>(got);
    });
  }

  readstat_off_t seek(readstat_off_t offset, readstat_io_flags_t from) {
    const readstat_off_t size = std::ssize(bytes);
    const readstat_off_t base = from == READSTAT_SEEK_SET   ? 0
                                : from == READSTAT_SEEK_CUR ? at
                                                            : size;
    if (offset < -base || offset > size - base) return -1;
    return at = base + offset;
  }
};

std::string readstat_text(readstat_value_t value) {
  if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
    const char* text = readstat_string_value(value);
    return std::string(words::trimmed(text != nullptr ? text : ""));
  }
  const double number = readstat_double_value(value);
  const bool single =
      readstat_value_type(value) == READSTAT_TYPE_FLOAT && number != std::floor(number);
  return single ? fmt::format("{}", readstat_float_value(value)) : fmt::format("{}", number);
}

class StatisticsReader {
 public:
  StatisticsReader(FileFormat format, const std::string& source) : format_(format) {
    table_.source = source;
    table_.row_word = "row";
  }

  /// With `recode`, by the encoding that the file names; else the text stays as it is.
  readstat_error_t parse(std::string_view bytes, bool recode) {
    const std::unique_ptr<readstat_parser_t, decltype(&readstat_parser_free)> owner(
        readstat_parser_init(), readstat_parser_free);
    readstat_parser_t* parser = owner.get();
    ReadStatInput input{bytes};
    input.attach_to(parser);
    if (!recode) readstat_set_handler_character_encoding(parser, nullptr);
    readstat_set_metadata_handler(parser, [](readstat_metadata_t* metadata, void* self) {
      return guarded(self, &StatisticsReader::take_header, metadata);
    });
    readstat_set_variable_handler(
        parser, [](int, readstat_variable_t* variable, const char* labels, void* self) {
          return guarded(self, &StatisticsReader::add_column, variable, labels);
        });
    readstat_set_value_handler(
        parser, [](int, readstat_variable_t* variable, readstat_value_t value, void* self) {
          return guarded(self, &StatisticsReader::add_cell, variable, value);
        });
    readstat_set_value_label_handler(
        parser, [](const char* set, readstat_value_t value, const char* label, void* self) {
          return guarded(self, &StatisticsReader::add_label, set, value, label);
        });
    readstat_set_fweight_handler(parser, [](readstat_variable_t* variable, void* self) {
      return guarded(self, &StatisticsReader::take_weight, variable);
    });
    const auto run = format_ == FileFormat::stata           ? readstat_parse_dta
                     : format_ == FileFormat::spss          ? readstat_parse_sav
                     : format_ == FileFormat::spss_portable ? readstat_parse_por
                     : format_ == FileFormat::sas           ? readstat_parse_sas7bdat
                                                            : readstat_parse_xport;
    const readstat_error_t status = run(parser, "", this);
    if (failure_) std::rethrow_exception(failure_);
    const auto is_short = [&](const Column& column) {
      return column.cells.size() != table_.columns[0].cells.size() ||
             std::ssize(column.cells) < stated_rows_;
    };
    return status == READSTAT_OK && std::ranges::any_of(table_.columns, is_short)
               ? READSTAT_ERROR_ROW_COUNT_MISMATCH
               : status;
  }

  std::size_t row_bytes() const { return row_bytes_; }

  TablePart finished(const std::string& encoding) && {
    if (table_.columns.empty() || table_.columns[0].cells.empty())
      fail("{} has no rows.", table_.source);
    table_.row_numbers.resize(table_.columns[0].cells.size());
    std::iota(table_.row_numbers.begin(), table_.row_numbers.end(), 1);
    refuse_lost_texts();
    std::vector<std::string> labelled;
    for (std::size_t column = 0; column < label_sets_.size(); ++column) {
      if (apply_labels(column)) labelled.push_back(table_.columns[column].name);
    }
    TablePart part{"", std::move(table_), {}};
    recode_attributes(part.table, {encoding, "", ""}, part.notes);
    if (!labelled.empty()) {
      part.notes.notices.push_back(fmt::format(
          "{}: read {} by the labels of the values. For the codes, add _code to the name.",
          part.table.source, words::listed(labelled)));
    }
    return part;
  }

 private:
  /// Exceptions must not pass through ReadStat, which is C.
  template <class Method, class... Arguments>
  static int guarded(void* self, Method method, Arguments... arguments) {
    auto* reader = static_cast<StatisticsReader*>(self);
    try {
      (reader->*method)(arguments...);
      return READSTAT_HANDLER_OK;
    } catch (...) {
      reader->failure_ = std::current_exception();
      return READSTAT_HANDLER_ABORT;
    }
  }

  void take_header(const readstat_metadata_t* header) {
    check_table_size(table_.source, std::max<std::int64_t>(header->row_count, 0),
                     std::max<std::int64_t>(header->var_count, 0));
    stated_rows_ = header->row_count;
    version_ = header->file_format_version;
  }

  /// ReadStat passes Stata's fixed-width field on as it is, and a damaged one has no zero to end
  /// it.
  std::string label_set_name(const char* name) const {
    if (name == nullptr) return "";
    if (format_ != FileFormat::stata) return name;
    const std::size_t field_bytes = version_ < 110 ? 9 : version_ < 118 ? 33 : 129;
    return {name, strnlen(name, field_bytes)};
  }

  void take_weight(const readstat_variable_t* variable) {
    if (variable != nullptr) table_.weight = variable->name;
  }

  void add_column(const readstat_variable_t* variable, const char* labels) {
    // ReadStat takes their references for those of format 118, and so finds no text.
    constexpr int wide_stata_format = 119;
    if (format_ == FileFormat::stata && version_ >= wide_stata_format &&
        variable->type == READSTAT_TYPE_STRING && variable->storage_width <= 1)
      long_texts_.push_back(table_.columns.size());
    const bool number = readstat_variable_get_type_class(variable) == READSTAT_TYPE_CLASS_NUMERIC;
    date_units_.push_back(number ? date_unit_of(variable->format, format_) : DateUnit::none);
    table_.columns.push_back({variable->name, {}, number && date_units_.back() == DateUnit::none});
    label_sets_.push_back(label_set_name(labels));
    row_bytes_ += variable->storage_width;
  }

  void add_cell(readstat_variable_t* variable, readstat_value_t value) {
    if (variable == nullptr || variable->index >= table_.columns.size())
      fail("{} is damaged. Fetch it again.", table_.source);
    std::vector<std::string>& cells = table_.columns[variable->index].cells;
    check_table_size(table_.source, std::ssize(cells) + 1, std::ssize(table_.columns));
    if (readstat_value_is_missing(value, variable) != 0) {
      cells.emplace_back();
      return;
    }
    auto date = statistics_date_text(readstat_double_value(value), date_units_[variable->index]);
    cells.push_back(date ? *std::move(date) : readstat_text(value));
    count_text(cells.back());
  }

  void add_label(const char* set, readstat_value_t value, const char* label) {
    if (set != nullptr && label != nullptr)
      labels_[label_set_name(set)][readstat_text(value)] = words::trimmed(label);
  }

  /// Cells may share their text in the file, so a small one can hold any amount.
  void count_text(const std::string& text) {
    if ((text_bytes_ += std::ssize(text)) > table_limits::bytes) {
      fail("{} holds more text than the limit of {} bytes.", table_.source, table_limits::bytes);
    }
  }

  void refuse_lost_texts() const {
    for (const std::size_t index : long_texts_) {
      const Column& column = table_.columns[index];
      if (!std::ranges::all_of(column.cells, &std::string::empty)) continue;
      fail(
          "{} is in Stata's format 119, whose strL columns, such as {}, cannot be read. Recast "
          "them "
          "as str#, or save the table in format 118 or as CSV.",
          table_.source, words::shown(column.name));
    }
  }

  /// Counts may have labels too, as in 0 "None", 1 "1" and 2 "2". Those that are numbers then
  /// repeat their codes, while `encode` would have ranked them from 1.
  static bool labels_only_gloss(const Column& coded, const Column& labels) {
    bool repeated = false, from_zero = false;
    for (std::size_t row = 0; row < coded.cells.size(); ++row) {
      const std::string &code = coded.cells[row], &label = labels.cells[row];
      if (code.empty()) continue;
      if (label != code && study::spells_number(label)) return false;
      repeated = repeated || label == code;
      from_zero = from_zero || code == "0";
    }
    return coded.typed_number && repeated && from_zero;
  }

  /// True if the labels took the codes' place. Codes that Stata's `encode` made are only ranks.
  bool apply_labels(std::size_t index) {
    const auto set = labels_.find(label_sets_[index]);
    if (set == labels_.end()) return false;
    Column& coded = table_.columns[index];
    Column labels{coded.name + "_label", {}};
    bool all = true;
    for (const std::string& code : coded.cells) {
      const auto label = set->second.find(code);
      all &= code.empty() || label != set->second.end();
      count_text(labels.cells.emplace_back(label != set->second.end() ? label->second : code));
    }
    all = all && !labels_only_gloss(coded, labels);
    if (all) {
      labels.name = std::exchange(coded.name, coded.name + "_code");
      std::swap(labels, coded);
    }
    table_.columns.push_back(std::move(labels));
    return all;
  }

  FileFormat format_;
  Table table_;
  std::int64_t version_ = 0, stated_rows_ = 0, text_bytes_ = 0;
  std::size_t row_bytes_ = 0;
  std::vector<DateUnit> date_units_;
  std::vector<std::size_t> long_texts_;
  std::vector<std::string> label_sets_;
  std::map<std::string, std::unordered_map<std::string, std::string>> labels_;
  std::exception_ptr failure_;
};

/// A transport file is whole records of 80 bytes, and each of its data sets has a MEMBER header.
void check_transport_records(std::string_view bytes, const std::string& source) {
  constexpr std::size_t record = 80;
  std::vector<std::string> members;
  for (std::size_t at = 0; at + 3 * record <= bytes.size(); at += record) {
    const std::string_view header = bytes.substr(at, record);
    if (!header.starts_with("HEADER RECORD*******MEMB")) continue;
    const std::size_t letters = header.starts_with("HEADER RECORD*******MEMBV8") ? 32 : 8;
    std::string name(words::trimmed(bytes.substr(at + 2 * record + 8, letters)));
    std::erase_if(name, [](unsigned char c) { return c < ' ' || c > '~'; });
    members.push_back(std::move(name));
  }
  if (members.size() > 1)
    fail("{} holds several data sets: {}. Export the one that you need by itself.", source,
         words::listed(members));
  if (bytes.size() % record != 0) fail("Cannot read {}: it is cut short. Fetch it again.", source);
}

/// The rows follow the OBS header without a count, and only blanks may follow the last.
void check_last_transport_row(std::string_view bytes, std::size_t row_bytes,
                              const std::string& source) {
  constexpr std::size_t record = 80;
  const std::size_t header = bytes.find("HEADER RECORD*******OBS");
  if (header == bytes.npos || row_bytes == 0 || header + record > bytes.size()) return;
  const std::size_t rest = (bytes.size() - header - record) % row_bytes;
  if (bytes.find_first_not_of(std::string_view(" \0", 2), bytes.size() - rest) != bytes.npos)
    fail("Cannot read {}: it is cut short, inside a row. Fetch it again.", source);
}

/// PROC SQL's DELETE and the like only mark a row, and ReadStat would read it as any other.
void refuse_deleted_rows(std::string_view bytes, const std::string& source) {
  if (const std::uint64_t deleted = deleted_sas_rows(bytes); deleted > 0) {
    fail(
        "{} still holds {} that SAS has marked as deleted, which would be read as data. Copy the "
        "table in SAS, as with 'data new; set old; run;', or export it as CSV.",
        source, words::counted(deleted, "row"));
  }
}

}  // namespace

TablePart read_statistics_file(std::string_view bytes, FileFormat format, const std::string& source,
                               const std::string& encoding) {
  // ReadStat does not mind if the labels, which come last, are cut off.
  if (bytes.starts_with("<stata_dta>") && bytes.rfind("</stata_dta>") == std::string_view::npos) {
    fail("Cannot read {}: it is cut short. Fetch it again.", source);
  }
  if (format == FileFormat::sas) refuse_deleted_rows(bytes, source);
  const bool transport = bytes.starts_with("HEADER RECORD*******LIB");
  if (transport) check_transport_records(bytes, source);
  // Stata files before version 14 do not name their encoding, and later ones are UTF-8.
  readstat_error_t status = READSTAT_OK;
  for (const bool recode : {true, false}) {
    if (recode && (format == FileFormat::stata || !encoding.empty())) continue;
    StatisticsReader reader(format, source);
    status = reader.parse(bytes, recode);
    if (status != READSTAT_OK) continue;
    if (transport) check_last_transport_row(bytes, reader.row_bytes(), source);
    return std::move(reader).finished(encoding);
  }
  fail("Cannot read {}: {}. If it is not cut short, save it again, or as CSV.", source,
       readstat_error_message(status));
}

}  // namespace gsom::io
