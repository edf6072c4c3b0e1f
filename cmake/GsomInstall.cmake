# Two components: `library` (headers, static libraries and the CMake package) and `command`.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gsom)
install(TARGETS gsom_base gsom_linear gsom_graph gsom_solver gsom_spectral gsom_model gsom_all
        EXPORT gsomTargets COMPONENT library INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY lib/include/gsom TYPE INCLUDE COMPONENT library)
install(EXPORT gsomTargets NAMESPACE gsom:: DESTINATION ${package_folder} COMPONENT library)
configure_file(cmake/gsomConfig.cmake.in gsomConfig.cmake @ONLY)
write_basic_package_version_file(gsomConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/gsomConfig.cmake ${PROJECT_BINARY_DIR}/gsomConfigVersion.cmake
              cmake/FindGsomLibraries.cmake
        DESTINATION ${package_folder} COMPONENT library)

if(GSOM_BUILD_COMMAND)
  install(TARGETS gsom COMPONENT command)
  install(FILES tools/gsom/manual/completion.bash RENAME gsom
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT command)
  install(FILES LICENSE RENAME copyright TYPE DOC COMPONENT command)
  install(FILES README.md CONTRIBUTING.md CITATION.cff LICENSE environment.yml
          TYPE DOC OPTIONAL COMPONENT command)
  # The manual links to these.
  foreach(linked data/README.md tools/setup/packages.txt)
    cmake_path(GET linked PARENT_PATH folder)
    install(FILES ${linked} DESTINATION ${CMAKE_INSTALL_DOCDIR}/${folder} OPTIONAL COMPONENT command)
  endforeach()
  install(DIRECTORY docs TYPE DOC OPTIONAL COMPONENT command)

  set(manual ${PROJECT_BINARY_DIR}/gsom.1)
  install(CODE "
    file(REMOVE [[${manual}]])
    execute_process(COMMAND [[${PROJECT_SOURCE_DIR}/tools/gsom/manual/man-page.sh]]
                            [[$<TARGET_FILE:gsom>]]
                    OUTPUT_FILE [[${manual}]] COMMAND_ERROR_IS_FATAL ANY)"
    COMPONENT command)
  install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT command)

  include(GsomDebian)
endif()
