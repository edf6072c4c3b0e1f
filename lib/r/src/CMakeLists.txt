find_program(GSOM_RSCRIPT Rscript HINTS $ENV{R_HOME}/bin REQUIRED)
execute_process(
  COMMAND ${GSOM_RSCRIPT} --no-init-file -e
          "cat(R.home('include'), file.path(find.package('cpp11'), 'include'), sep = '\\x3b')"
  OUTPUT_VARIABLE r_includes COMMAND_ERROR_IS_FATAL ANY)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(gsom_r MODULE ${sources})
gsom_configure(gsom_r)
set_target_properties(gsom_r PROPERTIES
  PREFIX "" OUTPUT_NAME gsom SUFFIX .so CXX_VISIBILITY_PRESET hidden)
target_include_directories(gsom_r SYSTEM PRIVATE ${r_includes})
target_link_libraries(gsom_r PRIVATE gsom::runs gsom::view)
# R's own symbols come from the process that loads the module.
if(APPLE)
  target_link_options(gsom_r PRIVATE LINKER:-undefined,dynamic_lookup)
else()
  # Other packages have their own Eigen and Boost, which must not meet ours.
  target_link_options(gsom_r PRIVATE LINKER:--exclude-libs,ALL)
endif()
