gsom_library(io)
target_link_libraries(gsom_io
  PUBLIC gsom::model fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE GDAL::GDAL Boost::headers)
