# A module that the command loads on demand. No other target changes with GSOM_WITH_PETSC.
set(module_folder lib/gsom)
set(module_name petsc-${PROJECT_VERSION})
if(NOT GSOM_WITH_PETSC)
  file(REMOVE ${PROJECT_BINARY_DIR}/${module_folder}/${module_name}.so)
  return()
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
pkg_search_module(PETSC IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
find_path(GSOM_MUMPS_INCLUDE dmumps_c.h HINTS ${PETSC_INCLUDE_DIRS})
find_library(GSOM_MUMPS dmumps HINTS ${PETSC_LIBRARY_DIRS})
if(NOT (MPI_FOUND AND PETSC_FOUND AND GSOM_MUMPS AND GSOM_MUMPS_INCLUDE))
  message(FATAL_ERROR "GSOM_WITH_PETSC needs MPI, and PETSc 3.18 or later with MUMPS. Run "
                      "`tools/setup/install.sh petsc`, or add your PETSc to PKG_CONFIG_PATH.")
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(gsom_petsc MODULE ${sources})
gsom_configure(gsom_petsc)
target_include_directories(gsom_petsc SYSTEM PRIVATE ${GSOM_MUMPS_INCLUDE})
target_link_libraries(gsom_petsc
  PRIVATE gsom::linear fmt::fmt PkgConfig::PETSC ${GSOM_MUMPS} MPI::MPI_CXX)
set_target_properties(gsom_petsc PROPERTIES
  PREFIX "" OUTPUT_NAME ${module_name} INSTALL_RPATH_USE_LINK_PATH ON
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${module_folder})
if(GSOM_INSTALL)
  install(TARGETS gsom_petsc LIBRARY DESTINATION ${module_folder} COMPONENT command)
endif()
