# From sf's geometries to links.

is_map <- function(x) inherits(x, c("sf", "sfc", "Spatial"))

as_map <- function(x) {
  need_package("sf")
  if (inherits(x, "Spatial")) sf::st_as_sf(x) else x
}

# The settings of src/graphs.cpp, from the arguments of contiguity().
linking_settings <- function(contiguity = "queen", snap = NULL, connect = FALSE, nearest = NULL,
                             within = NULL, edge_weights = NULL, threads = NULL) {
  if (!identical(contiguity, "queen") && !identical(contiguity, "rook")) {
    refuse("contiguity must be \"queen\" or \"rook\".")
  }
  if (!is.null(edge_weights) && !isFALSE(edge_weights) && !is_measured(edge_weights)) {
    refuse("Without a graph, edge_weights must be \"border\" or \"inverse-distance\".")
  }
  list(
    rook = contiguity == "rook", snap = in_metres(snap), connect = connect, nearest = nearest,
    within = in_metres(within), edge_weights = if (is_measured(edge_weights)) edge_weights,
    threads = threads
  )
}

# Whether the weights are to be measured on the shapes.
is_measured <- function(edge_weights) is.character(edge_weights) && !identical(edge_weights, "file")

in_metres <- function(length) {
  if (!inherits(length, "units")) return(length)
  as.double(units::set_units(length, "m", mode = "standard"))
}

# Links the shapes, or only weighs the `links` that are given. `area_of_row` may join several rows.
link_shapes <- function(map, settings, ids, area_of_row = NULL, links = NULL, study = NULL) {
  call_core("link", shapes = flat_shapes(map, area_of_row), settings = settings, links = links,
            study = study, ids = ids)
}

flat_shapes <- function(map, area_of_row) {
  geometry <- sf::st_geometry(map)
  if (is.null(area_of_row)) area_of_row <- seq_along(geometry)
  parts <- lapply(geometry, polygons_of)
  if (!any(lengths(parts))) parts <- lapply(geometry, points_of)
  if (!any(lengths(parts))) {
    refuse("The shapes hold no polygon and no point. For lines, pass your own graph.")
  }
  shapes <- list(
    areas = max(area_of_row), area = rep(area_of_row, lengths(parts)),
    parts = unlist(parts, recursive = FALSE, use.names = FALSE)
  )
  with_units(shapes, sf::st_crs(geometry), sf::st_bbox(geometry))
}

# A list of polygons, each a list of rings.
polygons_of <- function(shape) {
  as_rings <- function(polygon) lapply(unclass(polygon), `+`, 0) # sf allows integers.
  parts <- switch(class(shape)[2],
    POLYGON = list(as_rings(shape)),
    MULTIPOLYGON = lapply(unclass(shape), as_rings),
    GEOMETRYCOLLECTION = unlist(lapply(unclass(shape), polygons_of), recursive = FALSE),
    CURVEPOLYGON = ,
    MULTISURFACE = polygons_of(straightened(shape))
  )
  parts[lengths(parts) > 0]
}

straightened <- function(shape) {
  files <- tempfile(fileext = c(".gpkg", ".gpkg"))
  on.exit(unlink(files))
  suppressMessages(sf::st_write(sf::st_sf(sf::st_sfc(shape)), files[1], quiet = TRUE))
  sf::gdal_utils("vectortranslate", files[1], files[2], c("-nlt", "CONVERT_TO_LINEAR"))
  sf::st_geometry(sf::st_read(files[2], quiet = TRUE))[[1]]
}

# Each point as a polygon of one vertex, which is how the library takes it.
points_of <- function(shape) {
  if (inherits(shape, "GEOMETRYCOLLECTION")) {
    return(unlist(lapply(unclass(shape), points_of), recursive = FALSE))
  }
  if (!inherits(shape, c("POINT", "MULTIPOINT"))) return(NULL)
  places <- rbind(unclass(shape)) + 0
  lapply(which(!is.na(places[, 1])), function(row) list(places[row, 1:2, drop = FALSE]))
}

# The size of the unit of a CRS's axes, in metres or radians.
axis_unit <- function(crs) {
  axes <- sub("(?s)^.*?\\bCS\\[", "", crs$wkt, perl = TRUE)
  unit <- regmatches(axes, regexec("UNIT\\[\"[^\"]*\", *([-+.0-9eE]+)", axes))[[1]]
  as.double(unit[2])
}

with_units <- function(shapes, crs, box) {
  shapes$metres_per_unit <- 1
  shapes$degrees <- FALSE
  if (!is.na(crs) && !isTRUE(crs$IsGeographic)) {
    shapes$metres_per_unit <- axis_unit(crs)
    if (grepl("PROJCRS[", crs$wkt, fixed = TRUE)) shapes$to_degrees <- to_degrees(crs)
    return(shapes)
  }
  degrees_per_unit <- if (is.na(crs)) 1 else round(axis_unit(crs) * 180 / pi, 12)
  bounds <- c(longitude = 360.001, latitude = 90.001)
  shapes$degrees <- isTRUE(all(abs(as.double(box)) * degrees_per_unit <= bounds))
  if (is.na(crs)) {
    unit <- if (shapes$degrees) "longitude and latitude" else "metres"
    tell("no_crs", "The shapes have no CRS, so they are taken as ", unit, ". st_crs<- settles it.")
  } else if (!shapes$degrees) {
    tell(
      "wrong_crs", "The CRS is in degrees but the coordinates cannot be, so they are taken as ",
      "metres. st_crs<- settles it."
    )
  } else if (degrees_per_unit != 1) {
    shapes$parts <- lapply(shapes$parts, lapply, `*`, degrees_per_unit)
  }
  shapes
}

to_degrees <- function(crs) {
  function(x, y) {
    points <- matrix(NaN, length(x), 2)
    known <- is.finite(x) & is.finite(y)
    points[known, ] <- sf::sf_project(
      crs, sf::st_crs("OGC:CRS84"), cbind(x, y)[known, , drop = FALSE],
      keep = TRUE, warn = FALSE, authority_compliant = FALSE
    )
    replace(points, !is.finite(points), NaN)
  }
}
