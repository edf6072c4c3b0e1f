#include "io/maps/reading/shapefile_copy.hpp"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <cstdint>
#include <filesystem>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "io/files/little_endian.hpp"
#include "io/files/outputs.hpp"
#include "io/maps/reading/dbf_fields.hpp"

namespace gsom::io {
namespace {

constexpr std::size_t shp_header_bytes = 100;
constexpr std::uint32_t shp_magic = 9994;

std::uint64_t big_endian_at(std::string_view bytes, std::size_t at) {
  std::uint64_t value = 0;
  for (int i = 0; i < 4; ++i) value = value << 8 | static_cast<unsigned char>(bytes[at + i]);
  return value;
}

void put_big_endian(std::string& bytes, std::size_t at, std::uint64_t value) {
  for (int i = 0; i < 4; ++i) bytes[at + i] = static_cast<char>(value >> (24 - 8 * i));
}

/// Offsets and lengths are in 16-bit words.
std::string rebuilt_shx(std::string_view shp) {
  std::string shx(shp.substr(0, shp_header_bytes));
  const std::size_t end = std::min<std::size_t>(shp.size(), 2 * big_endian_at(shp, 24));
  for (std::size_t at = shp_header_bytes; at + 12 <= end;
       at += 8 + 2 * big_endian_at(shp, at + 4)) {
    shx.append(4, '\0').append(shp.substr(at + 4, 4));
    put_big_endian(shx, shx.size() - 8, at / 2);
  }
  put_big_endian(shx, 24, shx.size() / 2);
  return shx;
}

bool shx_fits(std::string_view shx, std::string_view shp) {
  if (shx.size() < shp_header_bytes || 2 * big_endian_at(shx, 24) != shx.size()) return false;
  for (std::size_t entry = shp_header_bytes; entry + 8 <= shx.size(); entry += 8) {
    const std::size_t at = 2 * big_endian_at(shx, entry);
    if (at + 8 > shp.size() || shp.substr(at + 4, 4) != shx.substr(entry + 4, 4)) return false;
  }
  return true;
}

void check_dbf_header(std::string_view dbf, std::size_t shapes, const std::string& source) {
  if (dbf.size() < 32) fail("The .dbf file of {} is cut short. Fetch it again.", source);
  const std::uint64_t rows = little_endian_at(dbf, 4, 4);
  if (rows != shapes) {
    fail("{} has {} but its .dbf file has {}, so they are damaged or do not belong together.",
         source, words::counted(shapes, "shape"), words::counted(rows, "row"));
  }
  if (little_endian_at(dbf, 8, 2) + rows * little_endian_at(dbf, 10, 2) > dbf.size()) {
    fail("The .dbf file of {} is cut short. Fetch it again.", source);
  }
}

}  // namespace

bool shapefile_may_hold_polygons(const std::string& path) {
  const std::string header = read_file_start(path, shp_header_bytes);
  if (header.size() < shp_header_bytes || big_endian_at(header, 0) != shp_magic) return true;
  const std::uint64_t type = little_endian_at(header, 32, 4);
  return type % 10 == 5 || type == 31;  // Polygons, plain, Z or M; or a multipatch.
}

bool shapefile_holds_points(const std::string& path) {
  const std::string header = read_file_start(path, shp_header_bytes);
  if (header.size() < shp_header_bytes || big_endian_at(header, 0) != shp_magic) return false;
  const std::uint64_t type = little_endian_at(header, 32, 4);
  return type < 30 && (type % 10 == 1 || type % 10 == 8);  // Points or multipoints: plain, Z or M.
}

void copy_shapefile(const std::string& path, const std::string& source, MemoryFolder& folder,
                    Notes& notes) {
  const auto sidecar = [&](const std::string& extension) {
    const std::string found = find_sidecar(path, extension);
    if (found.empty()) return std::string();
    return read_file_bytes(found, fmt::format("The {} file of {}", extension, source),
                           limits::map_bytes);
  };
  const auto check_start = [&](std::string_view start) {
    if (start.size() >= shp_header_bytes && big_endian_at(start, 0) == shp_magic) return;
    fail("{} is not a shapefile: it does not start as one. Fetch it again.", source);
  };
  // Before a large file is read. One that cannot be read at all gets a better message below.
  if (const auto start = read_file_start(path, shp_header_bytes); !start.empty())
    check_start(start);
  std::string shp = read_file_bytes(path, source, limits::map_bytes);
  check_start(shp);
  std::string shx = sidecar(".shx");
  if (!shx_fits(shx, shp)) {
    if (2 * big_endian_at(shp, 24) > shp.size()) {
      fail("{} is cut short: it has {} of {} bytes. Fetch it again.", source, shp.size(),
           2 * big_endian_at(shp, 24));
    }
    notes.notices.push_back(fmt::format("{} has no {}.shx index; read it without one.", source,
                                        shx.empty() ? "" : "usable "));
    shx = rebuilt_shx(shp);
  }
  if (std::string dbf = sidecar(".dbf"); dbf.empty()) {
    notes.notices.push_back(fmt::format("{} has no .dbf file, so it has no attributes.", source));
  } else {
    check_dbf_header(dbf, (shx.size() - shp_header_bytes) / 8, source);
    retype_misdeclared_dbf_fields(dbf);
    folder.adopt("layer.dbf", std::move(dbf));
  }
  folder.adopt("layer.shp", std::move(shp));
  folder.adopt("layer.shx", std::move(shx));
  for (const char* extension : {".prj", ".cpg"}) copy_text_sidecar(path, extension, folder);
}

void copy_text_sidecar(const std::string& path, const std::string& extension,
                       MemoryFolder& folder) {
  std::string text = read_file_start(find_sidecar(path, extension), 1 << 16);
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) text.erase(0, 2);
  std::erase(text, '\0');  // Notepad's UTF-16.
  text = words::trimmed(text);
  if (!text.empty()) folder.adopt("layer" + extension, std::move(text));
}

}  // namespace gsom::io
