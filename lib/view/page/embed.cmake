# Writes OUTPUT, the definitions for assets.hpp, from the folders ASSETS and LEAFLET.

function(embed name)
  set(text "")
  foreach(path ${ARGN})
    file(READ ${path} part)
    string(APPEND text "${part}")
  endforeach()
  # The page must not name any other file.
  string(REGEX REPLACE "/[/*]# sourceMappingURL=[^\n]*" "" text "${text}")
  string(REGEX REPLACE "url\\(images/[^)]*\\)" "none" text "${text}")
  file(APPEND ${OUTPUT} "const std::string_view ${name} = R\"embedded(${text})embedded\";\n")
endfunction()

# The scripts share one scope, and each may use those before it.
set(scripts data text paint map_view themes legend charts details search sections main)
list(TRANSFORM scripts REPLACE ".+" "${ASSETS}/\\0.js")

file(WRITE ${OUTPUT} "#include \"view/page/assets.hpp\"\nnamespace gsom::view::assets {\n")
embed(body ${ASSETS}/body.html)
embed(style ${ASSETS}/page.css)
embed(script ${scripts})
embed(leaflet_licence ${ASSETS}/leaflet-licence.txt)
embed(leaflet_style ${LEAFLET}/leaflet.css)
embed(leaflet_script ${LEAFLET_SCRIPT})
file(APPEND ${OUTPUT} "}\n")
