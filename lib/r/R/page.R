# The offline page.

to_html <- function(x, file = NULL, show = NULL, show_period = NULL, breaks = NULL, title = NULL,
                    legend = NULL, source = NULL, name = NULL, outline = NULL) {
  kept <- kept_page(x)
  run <- run_of(x)
  shapes <- unstretched(sf::st_geometry(x)[kept$rows$drawn])
  settings <- list(
    has_scale = !is.na(sf::st_crs(shapes)), value_name = kept$value_name, show = show,
    title = title, legend = legend, source = source, notices = run$notices, warnings = run$warnings,
    period = max(match(chosen_period(run, show_period), run$periods), 1) - 1,
    names = labels_by_area(x, name, "name", kept$rows$area),
    units = labels_by_area(x, outline, "outline", kept$rows$area), unit_name = outline
  )
  html <- call_core(
    "page", table = kept$table, links = kept$links, breaks = checked_breaks(breaks),
    settings = settings,
    shapes = suppressWarnings(flat_shapes(shapes, kept$rows$area[kept$rows$drawn]))
  )$html
  if (is.null(file)) return(html)
  write_whole(html, file)
  invisible(file)
}

# What a result kept of its run for the page.
kept_page <- function(x) {
  if (!inherits(x, "gsom_areas") || !is_whole(x)) {
    refuse("x must be a whole result of estimate_areas(), filter_areas() or their like.")
  }
  kept <- attr(run_of(x), "page")
  if (is.null(kept)) refuse("This result was saved by an earlier release. Run it again.")
  if (!identical(first_fields(x, run_of(x)), kept$fields)) {
    refuse("The rows have changed since the run. Use the result as it was returned.")
  }
  kept
}

# Enough of a result's columns to tell whether its rows were reordered.
first_fields <- function(map, run) {
  fields <- c("observed", "filtered", "forecast")
  unclass(map)[intersect(c(fields, paste(fields, run$periods[1], sep = "_")), names(map))]
}

checked_breaks <- function(breaks) {
  most <- 12
  breaks <- as.double(breaks)
  if (!all(is.finite(breaks)) || is.unsorted(breaks, strictly = TRUE) || length(breaks) > most) {
    refuse("breaks must be at most ", most, " rising numbers.")
  }
  breaks
}

# These projections enlarge whatever is far from the equator. The page then uses its own.
unstretched <- function(shapes) {
  stretching <- "METHOD\\[\"(Mercator|Popular Visualisation|Equidistant Cylindrical|Miller)"
  crs <- sf::st_crs(shapes)
  if (!is.na(crs) && grepl(stretching, crs$wkt)) sf::st_transform(shapes, "OGC:CRS84") else shapes
}

labels_by_area <- function(map, column, argument, area_of_row) {
  if (is.null(column)) return(NULL)
  if (!is.character(column) || length(column) != 1) refuse(argument, " must name one column.")
  cells <- trimws(as_labels(named_columns(without_shapes(map), column, argument)[[1]]))
  filled <- rev(which(!is.na(cells) & nzchar(cells)))
  labels <- replace(character(max(area_of_row)), area_of_row[filled], cells[filled])
  if (argument == "outline" && any(labels[area_of_row[filled]] != cells[filled])) {
    refuse("outline needs one value of ", some_of(column), " for each area.")
  }
  labels
}

# The file appears whole or not at all.
write_whole <- function(text, file) {
  if (!dir.exists(dirname(file))) refuse("Cannot write ", file, ": its folder does not exist.")
  staged <- tempfile(".gsom-", dirname(file))
  on.exit(unlink(staged))
  writeBin(charToRaw(text), staged)
  if (file.size(staged) != nchar(text, "bytes") || !file.rename(staged, file)) {
    refuse("Cannot write ", file, ".")
  }
}
