# SuiteSparse 5 and METIS 5, as Debian 12 has them, ship no CMake package of their own.
find_path(GSOM_CHOLMOD_INCLUDE cholmod.h PATH_SUFFIXES suitesparse)
find_path(GSOM_METIS_INCLUDE metis.h)
find_library(GSOM_CHOLMOD cholmod)
find_library(GSOM_METIS metis)
find_library(GSOM_LAPACK NAMES lapack openblas)
find_library(GSOM_BLAS NAMES blas openblas)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(GsomSparse
  REQUIRED_VARS GSOM_CHOLMOD GSOM_METIS GSOM_LAPACK GSOM_BLAS
                GSOM_CHOLMOD_INCLUDE GSOM_METIS_INCLUDE
  REASON_FAILURE_MESSAGE "On Debian, install libsuitesparse-dev, libmetis-dev and libopenblas-dev.")

if(GsomSparse_FOUND AND NOT TARGET GsomSparse::GsomSparse)
  add_library(GsomSparse::GsomSparse INTERFACE IMPORTED)
  target_include_directories(GsomSparse::GsomSparse INTERFACE
    ${GSOM_CHOLMOD_INCLUDE} ${GSOM_METIS_INCLUDE})
  target_link_libraries(GsomSparse::GsomSparse INTERFACE
    ${GSOM_CHOLMOD} ${GSOM_METIS} ${GSOM_LAPACK} ${GSOM_BLAS})
endif()
