gsom_library(solver)
target_link_libraries(gsom_solver PUBLIC gsom::linear PRIVATE fmt::fmt)
