find_package(GsomSparse REQUIRED)
find_package(Armadillo REQUIRED)

gsom_library(linear)
target_include_directories(gsom_linear SYSTEM PRIVATE ${ARMADILLO_INCLUDE_DIRS})
target_link_libraries(gsom_linear
  PUBLIC gsom::base Eigen3::Eigen
  PRIVATE fmt::fmt GsomSparse::GsomSparse ${ARMADILLO_LIBRARIES} ${CMAKE_DL_LIBS})
