#include "io/tables/zipped_tables.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <limits>

#include "base/fail.hpp"
#include "base/notice.hpp"
#include "base/words.hpp"
#include "io/files/outputs.hpp"
#include "io/tables/table_limits.hpp"
#include "io/tables/workbooks/workbooks.hpp"

namespace gsom::io {
namespace {

// clang-format off
constexpr auto table_extensions = std::to_array<std::string_view>({
    ".csv", ".tsv", ".tab", ".txt", ".dat", ".psv", ".gz", ".xlsx", ".xlsm", ".xls", ".ods", ".dbf",
    ".json", ".jsonl", ".ndjson", ".geojson", ".dta", ".sav", ".zsav", ".por", ".sas7bdat", ".xpt",
    ".gpkg", ".sqlite", ".fgb", ".parquet"});
// clang-format on

/// Such as macOS's ._NAME files, and the lock file of an open workbook.
bool is_clutter(const std::filesystem::path& name) {
  const std::string file = name.filename();
  return file.starts_with('.') || file.starts_with("~$");
}

bool is_about_the_data(const std::filesystem::path& name) {
  const std::string stem = words::lower(name.stem().string());
  return stem.starts_with("readme") || stem.starts_with("licen");
}

}  // namespace

bool is_workbook(const ZipArchive& zip) {
  if (zip.has("xl/workbook.bin"))
    fail("{} is a binary workbook (.xlsb). Save it as .xlsx or CSV.", zip.source());
  if (zip.has("word/document.xml"))
    fail("{} is a Word document. Copy its table into a spreadsheet.", zip.source());
  if (zip.has("Index/Document.iwa"))
    fail("{} is a file of Apple's Numbers. Export it as .xlsx or CSV.", zip.source());
  return zip.has(xlsx_main_part) || zip.has(ods_main_part);
}

std::optional<InputStream> open_path_into_zip(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored)) return std::nullopt;
  for (std::size_t slash = path.find('/', 1); slash != std::string::npos;
       slash = path.find('/', slash + 1)) {
    const std::string outer = path.substr(0, slash);
    if (extension_of(outer) != ".zip" || !std::filesystem::is_regular_file(outer, ignored))
      continue;
    InputStream archive(outer);
    return ZipArchive(archive, table_limits::bytes).open(path.substr(slash + 1), path);
  }
  return std::nullopt;
}

std::vector<std::string> zipped_table_names(const ZipArchive& zip) {
  std::vector<std::string> names = zip.names();
  std::erase_if(names, is_clutter);
  if (names.size() > 1) {
    std::erase_if(names, [](const std::string& name) {
      return is_about_the_data(name) ||
             std::ranges::count(table_extensions, extension_of(name)) == 0;
    });
  }
  if (names.empty()) {
    fail("{} holds no file that is named as a table: it has {}. Give one as {}/NAME.", zip.source(),
         words::listed(zip.names()), zip.source());
  }
  return names;
}

bool may_be_prose(const std::string& name) { return extension_of(name) == ".txt"; }

std::string choose_zipped_table(const ZipArchive& zip, const std::string& sheet,
                                const std::function<int(const std::string&)>& fit, Notes& notes) {
  const std::vector<std::string> names = zipped_table_names(zip);
  if (names.size() == 1) return names[0];
  if (zip.has(sheet)) return sheet;
  std::vector<std::string> best, unread;
  int most = std::numeric_limits<int>::min();
  for (const std::string& name : names) {
    try {
      const int wanted = fit(name);
      if (wanted > most) best.clear();
      most = std::max(most, wanted);
      if (wanted == most) best.push_back(name);
    } catch (const InputError& error) {
      if (!may_be_prose(name)) unread.push_back(Wording::of_command().say(error));
    }
  }
  if (most <= 0 && !unread.empty()) throw InputError(unread[0]);
  if (best.empty()) best = names;
  if (best.size() > 1) {
    fail(
        "{} has several files that could hold the data: {}. Give one as {}, or several with a "
        "--data for each.",
        zip.source(), words::listed(best, 20), words::shown(zip.source() + "/" + best[0]));
  }
  notes.notices.push_back(
      fmt::format("{}: took the file {}.", zip.source(), words::shown(best[0])));
  for (const std::string& cause : unread)
    notes.warnings.push_back("Passed over a file in the archive. " + cause);
  return best[0];
}

}  // namespace gsom::io
