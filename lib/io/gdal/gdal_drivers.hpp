#pragma once

#include <array>

/// The drivers that hold their own data, as lists that end with a null. start_gdal() removes the
/// rest, among them all that point at servers, databases or other files, such as VRT and WFS.
namespace gsom::io {

// clang-format off
inline constexpr auto map_drivers = std::to_array<const char*>({
    "ESRI Shapefile", "GPKG", "GeoJSON", "GeoJSONSeq", "TopoJSON", "ESRIJSON", "JSONFG",
    "FlatGeobuf", "OpenFileGDB", "MapInfo File", "LIBKML", "KML", "GML", "SQLite", "CSV", "Parquet",
    "Arrow", "DXF", "DGN", "OGR_GMT", "AVCE00", "AVCBin", "JML", "Idrisi", "Geoconcept", "MapML",
    "MVT", "MBTiles", "PCIDSK", "SOSI", "SXF", "S57", nullptr});

inline constexpr auto raster_drivers = std::to_array<const char*>({
    "GTiff", "PNG", "JPEG", "BMP", "GIF", "PNM", "WEBP", "GSBG", "JP2OpenJPEG", "AAIGrid", "ENVI",
    "EHdr", nullptr});

/// For datasets in memory, the oldest workbooks, and the georeferencing in an .aux file.
inline constexpr auto helper_drivers = std::to_array<const char*>({
    "MEM", "Memory", "XLS", "HFA", nullptr});
// clang-format on

}  // namespace gsom::io
