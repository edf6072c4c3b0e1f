cmake_minimum_required(VERSION 3.25)
project(gsom VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "Graph trend filtering of maps, with a second-order solver")

option(GSOM_BUILD_COMMAND "Build the gsom command (needs GDAL)" ${PROJECT_IS_TOP_LEVEL})
option(GSOM_BUILD_PYTHON "Build the Python module (pip sets this)" OFF)
option(GSOM_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(GSOM_BUILD_TESTS "Build the tests" OFF)
option(GSOM_WITH_PETSC "Offer --linear-solver petsc (needs PETSc and MPI)" OFF)
option(GSOM_WERROR "Treat compiler warnings as errors" OFF)
option(GSOM_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

if(PROJECT_IS_TOP_LEVEL AND "$ENV{GSOM_PACKAGES}" STREQUAL "conda")
  list(PREPEND CMAKE_PREFIX_PATH $ENV{CONDA_PREFIX})
endif()
# With Ninja, CMake 3.28 and later would scan every file for C++ modules, and there are none.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GsomTargets)

add_subdirectory(lib)
if(GSOM_BUILD_COMMAND)
  add_subdirectory(tools/gsom)
  add_subdirectory(tools/bench)
endif()
if(GSOM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(GSOM_INSTALL)
  include(GsomInstall)
endif()
