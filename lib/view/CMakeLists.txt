gsom_library(view)
target_link_libraries(gsom_view PUBLIC gsom::io)
