#include "io/files/input_files.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <string_view>
#include <vector>

#include "base/words.hpp"
#include "io/files/outputs.hpp"

namespace gsom::io {
namespace {

namespace fs = std::filesystem;

/// The files of one stem that a reader opens together. Each list has a space around every word.
struct SidecarRule {
  std::string_view named, sidecars;
};

constexpr std::string_view shapefile_parts = " .shp .shx .dbf .prj .cpg ";
constexpr auto sidecar_rules = std::to_array<SidecarRule>({
    {shapefile_parts, shapefile_parts},
    {" .tab ", " .dat .map .id .ind .dbf "},
    {" .mif .mid ", " .mif .mid "},
    {" .gml .xml ", " .xsd .gfs "},
    {" .asc .grd .bil .bip .bsq .flt .img .dat .raw ", " .hdr .prj .stx .clr "},
    {" .tif .tiff .png .jpg .jpeg .jp2 .bmp .gif .webp .pgm .ppm ",
     " .wld .tfw .tifw .tiffw .pgw .pngw .jgw .jpgw .jpegw .j2w .bpw .gfw .tab .aux "},
});
/// These follow the whole name, as in map.gpkg-wal.
constexpr std::string_view sidecar_suffixes =
    " .ids.csv .aux.xml .aux .msk .ovr .hdr -wal -shm -journal ";
/// What a folder that is given as an input is searched for.
constexpr std::string_view layer_extensions =
    " .shp .gpkg .geojson .json .topojson .fgb .gdb .tab .mif .kml .gml .sqlite .parquet "
    ".geoparquet ";

bool lists_word(std::string_view list, const std::string& word) {
  return !word.empty() && list.find(" " + word + " ") != std::string_view::npos;
}

/// By the names alone, in any letter case.
bool is_sidecar_name(const fs::path& file, const fs::path& main) {
  const std::string name = words::lower(file.filename().string());
  const std::string own = words::lower(main.filename().string());
  if (name.starts_with(own) && lists_word(sidecar_suffixes, name.substr(own.size()))) return true;
  return fs::path(name).stem() == fs::path(own).stem() &&
         std::ranges::any_of(sidecar_rules, [&](const SidecarRule& rule) {
           return lists_word(rule.named, extension_of(own)) &&
                  lists_word(rule.sidecars, extension_of(name));
         });
}

std::vector<fs::path> files_in_folder(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code unreadable;
  for (fs::directory_iterator file(folder, unreadable), end; !unreadable && file != end;
       file.increment(unreadable)) {
    files.push_back(file->path());
  }
  return files;
}

/// For an absolute path that exists.
bool is_read_with(const fs::path& output, const fs::path& input) {
  std::error_code ignored;
  const auto is_output = [&](const fs::path& file) {
    return fs::equivalent(output, file, ignored);
  };
  if (is_output(input)) return true;
  if (fs::is_directory(input, ignored)) {
    const bool is_database = extension_of(input) == ".gdb";
    return std::ranges::any_of(files_in_folder(input), [&](const fs::path& file) {
      return is_database
                 ? is_output(file)
                 : lists_word(layer_extensions, extension_of(file)) && is_read_with(output, file);
    });
  }
  // A part that the shapefile lacks so far, such as its .prj, would change it too.
  const fs::path written = fs::weakly_canonical(output, ignored);
  if (lists_word(shapefile_parts, extension_of(written)) && is_sidecar_name(written, input) &&
      fs::equivalent(written.parent_path(), input.parent_path(), ignored)) {
    return true;
  }
  return fs::exists(output, ignored) &&
         std::ranges::any_of(files_in_folder(input.parent_path()), [&](const fs::path& file) {
           return is_sidecar_name(file, input) && is_output(file);
         });
}

}  // namespace

bool would_damage(const std::string& output, const std::string& input) {
  std::error_code ignored;
  fs::path read = fs::absolute(input);
  if (!read.has_filename()) read = read.parent_path();
  if (!fs::exists(read, ignored)) {
    // A path such as data.zip/cases.csv is read from the file that it passes through.
    while (read.has_relative_path() && !fs::exists(read, ignored)) read = read.parent_path();
    if (fs::is_directory(read, ignored)) return false;
  }
  // If the input is a link, its sidecars may lie beside either end.
  const fs::path target = fs::canonical(read, ignored), written = fs::absolute(output);
  return is_read_with(written, read) ||
         (!target.empty() && target != read && is_read_with(written, target));
}

}  // namespace gsom::io
