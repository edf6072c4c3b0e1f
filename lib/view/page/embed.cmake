# Writes OUTPUT, the definitions for assets.hpp, from the folder ASSETS and Leaflet's two files.

function(embed name)
  set(text "")
  foreach(path ${ARGN})
    file(READ ${path} part)
    string(APPEND text "${part}")
  endforeach()
  # The page must not name any other file.
  string(REGEX REPLACE "/[/*]# sourceMappingURL=[^\n]*" "" text "${text}")
  string(REGEX REPLACE "url\\(images/[^)]*\\)" "none" text "${text}")
  if(name STREQUAL "script")
    string(REGEX REPLACE "\nimport {[^}]*} from [^\n]*" "" text "${text}")
    string(REPLACE "\nexport " "\n" text "${text}")
  endif()
  file(APPEND ${OUTPUT} "const std::string_view ${name} = R\"embedded(${text})embedded\";\n")
endfunction()

# The scripts are modules, which become one in this order. So each may import only from those before
# it, and no two may have a top-level name in common.
set(scripts data cells text pens paint map_view flags themes legend charts plots timeline forecast
            listings details download table_columns table tables search sections controls main)
list(TRANSFORM scripts REPLACE ".+" "${ASSETS}/\\0.js")

file(WRITE ${OUTPUT} "#include \"view/page/assets.hpp\"\nnamespace gsom::view::assets {\n")
embed(body ${ASSETS}/body.html)
embed(style ${ASSETS}/page.css)
embed(script ${scripts})
embed(leaflet_licence ${ASSETS}/leaflet-licence.txt)
embed(leaflet_style ${LEAFLET_STYLE})
embed(leaflet_script ${LEAFLET_SCRIPT})
file(APPEND ${OUTPUT} "}\n")
