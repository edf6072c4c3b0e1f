find_package(Catch2 REQUIRED)
find_package(fmt REQUIRED)

add_library(gsom_test_main STATIC support/main.cpp)
gsom_configure(gsom_test_main)
target_include_directories(gsom_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(gsom_test_main PUBLIC Catch2::Catch2)
target_compile_options(gsom_test_main PUBLIC -O0)

# One Catch2 program for each folder of lib/.
foreach(module base linear graph solver spectral study model io view)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${module}/*.cpp)
  if(TARGET gsom_${module})
    add_executable(test_${module} ${sources})
    gsom_configure(test_${module})
    target_link_libraries(test_${module} PRIVATE gsom_test_main gsom::${module} gsom::graph fmt::fmt)
    add_test(NAME ${module} COMMAND test_${module} "~[long]")
  endif()
endforeach()
# These fit hundreds of maps, or large ones, so the sanitizer pass leaves them out.
foreach(module model solver)
  add_test(NAME ${module}_long COMMAND test_${module} "[long]")
  set_tests_properties(${module}_long PROPERTIES LABELS long)
endforeach()
if(TARGET test_io)
  find_package(GDAL REQUIRED)
  target_link_libraries(test_io PRIVATE GDAL::GDAL)
endif()

# Programs written against earlier releases. They see only what an installed library offers.
file(GLOB programs CONFIGURE_DEPENDS releases/*.cpp)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  add_executable(${name} ${program})
  gsom_configure(${name})
  set_property(TARGET ${name} PROPERTY INCLUDE_DIRECTORIES "")
  target_compile_options(${name} PRIVATE -O0 -Wno-missing-field-initializers)
  target_link_libraries(${name} PRIVATE gsom::gsom)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

if(NOT GSOM_BUILD_COMMAND)
  return()
endif()

# One pytest run for each file in cli/. Debian's own Python is the one that sees python3-gdal.
# An active conda environment comes first, through CMAKE_PREFIX_PATH.
find_program(GSOM_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
if(NOT GSOM_WITH_PETSC)
  list(FILTER scripts EXCLUDE REGEX "/test_mpi\\.py$")
endif()
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE "test_" "cli_" name ${name})
  add_test(NAME ${name}
           COMMAND ${GSOM_TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES LABELS cli ENVIRONMENT GSOM=$<TARGET_FILE:gsom>)
  # The sanitizer pass leaves these out. They run the same code as the others, at length.
  if(name MATCHES "^cli_(benchmark.*|beta_path|edge_weights|estimate.*|filter_optima|filter_published|manual|neighbours|page.*|paper|spectral|techniques)$")
    set_property(TEST ${name} APPEND PROPERTY LABELS long)
  endif()
endforeach()
