gsom_library(model)
target_link_libraries(gsom_model PUBLIC gsom::solver gsom::graph gsom::spectral PRIVATE Boost::headers fmt::fmt)
if(APPLE)
  target_compile_definitions(gsom_model PRIVATE _REENTRANT) # Declares lgamma_r.
endif()
