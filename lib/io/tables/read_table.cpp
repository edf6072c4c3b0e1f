#include "io/tables/read_table.hpp"

#include <algorithm>
#include <filesystem>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/files/outputs.hpp"
#include "io/files/zip_archive.hpp"
#include "io/gdal/gdal_support.hpp"
#include "io/tables/delimited/row_stream.hpp"
#include "io/tables/json/json_tables.hpp"
#include "io/tables/layer_tables.hpp"
#include "io/tables/layout/header_rows.hpp"
#include "io/tables/statistics/statistics_files.hpp"
#include "io/tables/table_limits.hpp"
#include "io/tables/workbooks/workbooks.hpp"
#include "io/tables/zipped_tables.hpp"
#include "io/text/decode.hpp"

namespace gsom::io {
namespace {

TableFile identified(InputStream bytes) {
  const FileFormat format = format_of(bytes.peek(format_sample_bytes), bytes.source());
  return {std::move(bytes), format};
}

/// A shapefile's table is its .dbf file.
InputStream open_table_path(const std::string& path) {
  std::error_code ignored;
  if (extension_of(path) == ".shp" && std::filesystem::exists(path, ignored)) {
    const std::string dbf = find_sidecar(std::filesystem::absolute(path), ".dbf");
    if (dbf.empty()) fail("{} has no .dbf file, so it has no table.", path);
    return {dbf, path, nullptr};
  }
  auto member = open_path_into_zip(path);
  return member ? *std::move(member) : InputStream(path);
}

TablePart text_table(std::string bytes, const std::string& source, const TableOptions& options) {
  TablePart part;
  Records records = split_delimited(
      decode_table_text(std::move(bytes), options.encoding, source, part.notes), source, options);
  part.table = table_from_records(
      with_header_rows_joined(std::move(records), {}, options, part.notes), options, part.notes);
  return part;
}

void read_zipped_workbook(InputStream& file, const TableOptions& options, TableChoice& choice) {
  const ZipArchive zip(file, table_limits::bytes);
  if (!is_workbook(zip)) fail("{} is an archive in an archive. Unpack it first.", file.source());
  if (zip.unpacked_size() > table_limits::bytes) {
    fail(
        "{} holds more than the limit of {} bytes once unpacked. Save the rows and columns that "
        "you need as CSV.",
        file.source(), table_limits::bytes);
  }
  const auto read = zip.has(xlsx_main_part) ? read_xlsx : read_ods;
  read([&](const std::string& name) { return zip.open(name, file.source()); }, file.source(),
       options, choice);
}

void offer_tables(TableFile file, const TableOptions& options, TableChoice& choice, Notes& notes) {
  InputStream& bytes = file.bytes;
  const std::string& source = bytes.source();
  refuse_foreign_format(bytes.peek(format_sample_bytes), source);
  switch (file.format) {
    case FileFormat::text:
      return choice.offer(text_table(bytes.read_all(table_limits::bytes), source, options));
    case FileFormat::json:
      return read_json_tables(
          decode_table_text(bytes.read_all(table_limits::bytes), options.encoding, source, notes),
          source, choice);
    case FileFormat::zip:
      return read_zipped_workbook(bytes, options, choice);
    case FileFormat::xls:
      return read_xls(bytes.read_all(table_limits::bytes), source, options, choice);
    case FileFormat::early_xls:
      return read_early_xls(bytes, options, choice);
    case FileFormat::dbf:
      return read_dbf_table(bytes, options, choice);
    case FileFormat::layer:
      return read_layer_tables(bytes, options, choice);
    default:
      return choice.offer(read_statistics_file(bytes.read_all(table_limits::bytes), file.format,
                                               source, options.encoding));
  }
}

/// Like offer_tables(), but of a text file of over `long_bytes` it reads only the start.
void offer_start(TableFile file, std::size_t long_bytes, const TableOptions& options,
                 TableChoice& choice) {
  Notes notes;  // Otherwise it gets only the guess at the encoding of JSON.
  if (file.format == FileFormat::text && file.bytes.peek(long_bytes).size() == long_bytes) {
    if (auto head = head_of_long_table(file, options, notes))
      return choice.offer({"", *std::move(head), notes, true});
  }
  offer_tables(std::move(file), options, choice, notes);
}

int wanted_columns_in_file(TableFile file, const TableOptions& options) {
  TableChoice choice(file.bytes.source(), options, TableChoice::Keep::all);
  offer_start(std::move(file), 0, options, choice);
  int most = -1;
  for (const TablePart& part : choice.take_all())
    most = std::max(most, wanted_columns_in(part.table, options));
  return most;
}

bool is_folder_of_layers(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored) || words::lower(path).ends_with(".gdb.zip");
}

}  // namespace

TableFile open_table(const std::string& path, const TableOptions& options, Notes& notes) {
  TableFile file = identified(open_table_path(path));
  if (file.format != FileFormat::zip) return file;
  const ZipArchive zip(file.bytes, table_limits::bytes);
  if (is_workbook(zip)) return file;
  const auto open = [&](const std::string& name) {
    return identified(zip.open(name, path + "/" + name));
  };
  const auto fit = [&](const std::string& name) {
    return wanted_columns_in_file(open(name), options);
  };
  return open(choose_zipped_table(zip, options.sheet, fit, notes));
}

Table read_table(TableFile file, const TableOptions& options, Notes& notes) {
  TableChoice choice(file.bytes.source(), options, TableChoice::Keep::best);
  offer_tables(std::move(file), options, choice, notes);
  return choice.take_best(notes);
}

Table read_table(const std::string& path, const TableOptions& options, Notes& notes) {
  if (!is_folder_of_layers(path))
    return read_table(open_table(path, options, notes), options, notes);
  TableChoice choice(path, options, TableChoice::Keep::best);
  read_folder_tables(path, options, choice);
  return choice.take_best(notes);
}

std::vector<TablePart> read_all_tables(const std::string& path, const TableOptions& options) {
  TableChoice choice(path, options, TableChoice::Keep::all);
  if (is_folder_of_layers(path)) {
    read_folder_tables(path, options, choice);
    return choice.take_all();
  }
  constexpr std::size_t long_bytes = 64 << 20;
  TableFile file = identified(open_table_path(path));
  if (file.format == FileFormat::zip) {
    const ZipArchive zip(file.bytes, table_limits::bytes);
    if (!is_workbook(zip)) {
      for (const std::string& name : zipped_table_names(zip)) {
        try {
          offer_start(identified(zip.open(name, fmt::format("{}/{}", path, name))), long_bytes,
                      options, choice);
        } catch (const InputError&) {
          if (!may_be_prose(name) || zip.names().size() == 1) throw;
        }
      }
      return choice.take_all();
    }
  }
  offer_start(std::move(file), long_bytes, options, choice);
  return choice.take_all();
}

}  // namespace gsom::io
