cmake_minimum_required(VERSION 3.25)
project(gsom VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Graph trend filtering of maps, with a second-order solver")

option(GSOM_BUILD_COMMAND "Build the gsom command (needs GDAL)" ${PROJECT_IS_TOP_LEVEL})
option(GSOM_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(GSOM_BUILD_TESTS "Build the tests" OFF)
option(GSOM_WITH_PETSC "Offer --linear-solver petsc (needs PETSc and MPI)" OFF)
option(GSOM_WERROR "Treat compiler warnings as errors" OFF)
option(GSOM_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GsomTargets)

add_subdirectory(lib)
if(GSOM_BUILD_COMMAND)
  add_subdirectory(tools/gsom)
endif()
if(GSOM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(GSOM_INSTALL)
  include(GsomInstall)
endif()
