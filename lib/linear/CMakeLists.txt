find_package(GsomLibraries REQUIRED COMPONENTS cholmod metis lapack blas)
find_path(GSOM_ARMADILLO_INCLUDE armadillo REQUIRED)

gsom_library(linear)
target_include_directories(gsom_linear SYSTEM PRIVATE ${GSOM_ARMADILLO_INCLUDE})
target_link_libraries(gsom_linear
  PUBLIC gsom::base Eigen3::Eigen
  PRIVATE fmt::fmt GsomLibraries::cholmod GsomLibraries::metis GsomLibraries::lapack
          GsomLibraries::blas ${CMAKE_DL_LIBS})
