find_package(GsomLibraries REQUIRED COMPONENTS utf8proc)

gsom_library(base)
target_link_libraries(gsom_base PUBLIC Threads::Threads PRIVATE fmt::fmt GsomLibraries::utf8proc)
target_compile_definitions(gsom_base PRIVATE GSOM_VERSION="${PROJECT_VERSION}")
