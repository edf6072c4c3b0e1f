gsom_library(graph)
target_link_libraries(gsom_graph PUBLIC gsom::base Eigen3::Eigen PRIVATE Boost::headers fmt::fmt)
