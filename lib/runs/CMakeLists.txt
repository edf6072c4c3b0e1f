gsom_library(runs)
target_link_libraries(gsom_runs PUBLIC gsom::model gsom::study nlohmann_json::nlohmann_json)
