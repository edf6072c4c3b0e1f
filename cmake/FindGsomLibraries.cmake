# The libraries for which Debian 12 ships no CMake package. Each is a component, which becomes the
# target GsomLibraries::NAME. To choose a copy, set GSOM_NAME and GSOM_NAME_INCLUDE, in capitals.

# gsom_find_component(NAME DEBIAN_PACKAGE [HEADER FILE] [FOLDER SUBFOLDER] [OR OTHER_LIBRARY])
function(gsom_find_component name package)
  if(NOT name IN_LIST GsomLibraries_FIND_COMPONENTS)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "HEADER;FOLDER;OR" "")
  string(TOUPPER GSOM_${name} library)
  find_library(${library} NAMES ${name} ${arg_OR})
  if(arg_HEADER)
    find_path(${library}_INCLUDE ${arg_HEADER} PATH_SUFFIXES ${arg_FOLDER})
  endif()
  if(NOT ${library} OR (arg_HEADER AND NOT ${library}_INCLUDE))
    set(gsom_cure "${gsom_cure}Install ${name} (Debian: ${package}). " PARENT_SCOPE)
    set(GsomLibraries_${name}_FOUND FALSE PARENT_SCOPE)
    return()
  endif()

  set(GsomLibraries_${name}_FOUND TRUE PARENT_SCOPE)
  if(NOT TARGET GsomLibraries::${name})
    add_library(GsomLibraries::${name} INTERFACE IMPORTED GLOBAL)
    target_include_directories(GsomLibraries::${name} INTERFACE ${${library}_INCLUDE})
    target_link_libraries(GsomLibraries::${name} INTERFACE ${${library}})
  endif()
endfunction()

set(gsom_cure "")
gsom_find_component(cholmod libsuitesparse-dev HEADER cholmod.h FOLDER suitesparse)
gsom_find_component(metis libmetis-dev HEADER metis.h)
gsom_find_component(lapack libopenblas-dev OR openblas)
gsom_find_component(blas libopenblas-dev OR openblas)
gsom_find_component(readstat libreadstat-dev HEADER readstat.h)
gsom_find_component(utf8proc libutf8proc-dev HEADER utf8proc.h)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(GsomLibraries HANDLE_COMPONENTS
                                  REASON_FAILURE_MESSAGE "${gsom_cure}")
