// Keeps GDAL to the files that the user named.

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <cpl_vsi_virtual.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <list>
#include <mutex>

#include "io/gdal/gdal_drivers.hpp"
#include "io/gdal/gdal_support.hpp"

namespace gsom::io {
namespace {

CPLHTTPResult* refuse_download(const char*, CSLConstList, GDALProgressFunc, void*,
                               CPLHTTPFetchWriteFunc, void*, void*) {
  auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup("gsom does not use the network");
  return result;
}

/// Puts an empty file system in the place of each that is not known to be local. No setting covers
/// them all: the streaming ones do not look at CPL_VSIL_CURL_ALLOWED_FILENAME.
void empty_remote_file_systems() {
  constexpr auto local = std::to_array<std::string_view>(
      {"/vsimem/", "/vsizip/", "/vsigzip/", "/vsitar/", "/vsisubfile/", "/vsisparse/"});
  // GDAL keeps pointers to the names, and has no safe way to free a file system that was replaced.
  struct Replaced {
    std::string prefix;
    const VSIFilesystemHandler* handler;
  };
  static auto* const replaced = new std::list<Replaced>;

  CPLStringList prefixes(VSIGetFileSystemsPrefixes());
  prefixes.AddString("/vsicurl?");  // The list leaves out this other spelling.
  VSIFilesystemPluginCallbacksStruct* nothing = VSIAllocFilesystemPluginCallbacksStruct();
  nothing->open = [](void*, const char*, const char*) -> void* { return nullptr; };
  nothing->stat = [](void*, const char*, VSIStatBufL*, int) { return -1; };
  for (int i = 0; i < prefixes.size(); ++i) {
    if (std::ranges::count(local, prefixes[i]) > 0) continue;
    replaced->push_back({prefixes[i], VSIFileManager::GetHandler(prefixes[i])});
    VSIInstallPluginHandler(replaced->back().prefix.c_str(), nothing);
  }
  VSIFreeFilesystemPluginCallbacksStruct(nothing);
}

/// GDAL opens a raster's mask and overviews with any driver that it has.
void remove_other_drivers() {
  for (int i = GDALGetDriverCount() - 1; i >= 0; --i) {
    GDALDriverH driver = GDALGetDriver(i);
    const auto is_in = [&](const char* const* names) {
      return CSLFindString(names, GDALGetDescription(driver)) >= 0;
    };
    if (is_in(map_drivers.data()) || is_in(raster_drivers.data()) || is_in(helper_drivers.data()))
      continue;
    GDALDeregisterDriver(driver);
    GDALDestroyDriver(driver);
  }
}

}  // namespace

void start_gdal() {
  static std::once_flag once;
  std::call_once(once, [] {
    CPLSetErrorHandler(CPLQuietErrorHandler);
    CPLHTTPSetFetchCallback(refuse_download, nullptr);
    OSRSetPROJEnableNetwork(FALSE);
    // A database could otherwise hold a virtual table that opens any other file.
    CPLSetConfigOption("OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO");
    CPLSetConfigOption("SPATIALITE_LOAD", "NO");
    CPLSetConfigOption("GML_SKIP_RESOLVE_ELEMS", "ALL");
    CPLSetConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");
    // GDAL's own limits on one feature are far below those that we state.
    CPLSetConfigOption("OGR_GEOJSON_MAX_OBJ_SIZE", "0");
    CPLSetConfigOption("OGR_CSV_MAX_LINE_SIZE", "-1");
    CPLSetConfigOption("OGR_CSV_MAX_FIELD_COUNT", "200000");
    GDALAllRegister();
    remove_other_drivers();
    empty_remote_file_systems();
  });
}

}  // namespace gsom::io
