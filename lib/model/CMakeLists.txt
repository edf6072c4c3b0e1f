gsom_library(model)
target_link_libraries(gsom_model PUBLIC gsom::solver gsom::graph gsom::spectral PRIVATE Boost::headers fmt::fmt)
