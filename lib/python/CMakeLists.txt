find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_cmake OUTPUT_STRIP_TRAILING_WHITESPACE
                COMMAND_ERROR_IS_FATAL ANY)
# pip unpacks nanobind into a new folder for each build, and ccache knows a header by its path. With
# a copy in a fixed place, a second build finds the objects of the first.
cmake_path(GET nanobind_cmake PARENT_PATH nanobind_package)
set(nanobind_copy ${CMAKE_CURRENT_BINARY_DIR}/nanobind)
file(COPY ${nanobind_package}/ DESTINATION ${nanobind_copy})
set(nanobind_DIR ${nanobind_copy}/cmake)
find_package(nanobind CONFIG REQUIRED)

# nanobind's own sources are not written for a unity build.
set(unity ${CMAKE_UNITY_BUILD})
set(CMAKE_UNITY_BUILD OFF)
file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(gsom_python NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
gsom_configure(gsom_python)
set_target_properties(gsom_python PROPERTIES OUTPUT_NAME _core UNITY_BUILD "${unity}")
target_link_libraries(gsom_python PRIVATE gsom::runs gsom::view)
if(LINUX)
  # Other extension modules have their own Eigen and Boost, which must not meet ours.
  target_link_options(gsom_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

install(TARGETS gsom_python DESTINATION gsom COMPONENT python)
