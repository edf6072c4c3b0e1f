find_package(fmt REQUIRED)

add_executable(gsom_bench driver.cpp)
if(NOT GSOM_BUILD_TESTS)
  set_target_properties(gsom_bench PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
gsom_configure(gsom_bench)
target_link_libraries(gsom_bench PRIVATE gsom::model fmt::fmt)
set_target_properties(gsom_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
