gsom_library(jobs)
target_link_libraries(gsom_jobs PUBLIC gsom::io gsom::runs gsom::view PRIVATE GDAL::GDAL)
