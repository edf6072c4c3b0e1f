gsom_library(study)
target_link_libraries(gsom_study PUBLIC gsom::base fmt::fmt)
