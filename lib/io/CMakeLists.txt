find_package(EXPAT REQUIRED)
find_package(GsomLibraries REQUIRED COMPONENTS readstat)
find_package(Iconv REQUIRED)
find_package(ZLIB REQUIRED)

gsom_library(io)
target_link_libraries(gsom_io
  PUBLIC gsom::model gsom::study fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE GDAL::GDAL Boost::headers EXPAT::EXPAT GsomLibraries::readstat Iconv::Iconv
          ZLIB::ZLIB)
