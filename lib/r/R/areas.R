# The models, on sf data frames.

estimate_areas <- function(formula, data, ..., value = NULL, population = NULL, expected = NULL,
                           weight = NULL, upper = NULL, covariates = NULL, id = NULL, time = NULL,
                           strata = NULL, tables = NULL, graph = NULL, contiguity = "queen",
                           snap = NULL, connect = FALSE, nearest = NULL, within = NULL,
                           edge_weights = NULL, group = NULL, standard_error = NULL) {
  inputs <- map_inputs(if (!missing(formula)) formula, if (!missing(data)) data, tables)
  columns <- c("value", "population", "expected", "weight", "upper", "covariates", "id", "time",
               "strata", "group", "standard_error")
  given <- column_arguments(columns, inputs$map, parent.frame(), tables)
  linking <- mget(c("contiguity", "snap", "connect", "nearest", "within"))
  run_on_map("estimate", inputs, given, graph, linking, edge_weights, list(...))
}

filter_areas <- function(formula, data, ..., value = NULL, population = NULL, expected = NULL,
                         weight = NULL, upper = NULL, id = NULL, time = NULL, strata = NULL,
                         tables = NULL, beta_path = NULL, graph = NULL, contiguity = "queen",
                         snap = NULL, connect = FALSE, nearest = NULL, within = NULL,
                         edge_weights = NULL) {
  inputs <- map_inputs(if (!missing(formula)) formula, if (!missing(data)) data, tables)
  columns <- c("value", "population", "expected", "weight", "upper", "id", "time", "strata")
  given <- column_arguments(columns, inputs$map, parent.frame(), tables)
  linking <- mget(c("contiguity", "snap", "connect", "nearest", "within"))
  run_on_map("filter", inputs, given, graph, linking, edge_weights, list(...),
             beta_path = as_beta_path(beta_path, list(...)))
}

# The map may come first, as it does from a pipe.
map_inputs <- function(formula, data, tables) {
  inputs <- if (is_map(formula)) list(map = formula, y = data) else list(map = data, y = formula)
  if (!inherits(inputs$map, c("sf", "Spatial"))) {
    refuse("data must be an sf data frame. For a plain one and a graph, use estimate() or ",
           "trend_filter().")
  }
  inputs$map <- plain_map(as_map(inputs$map))
  if (is.character(inputs[["y"]])) inputs$y <- column_names(inputs$y)
  c(inputs, list(tables = tables))
}

# A model that needs the shapes gets them from `flatten`, a function like flat_shapes().
run_on_map <- function(job, inputs, given, graph, linking, edge_weights, settings, ...,
                       flatten = NULL) {
  map <- inputs$map
  y <- Filter(Negate(is.null), list(inputs[["y"]], given[["value"]]))
  if (length(y) > 1) refuse("Give either a formula such as cases ~ 1, or value.")
  result <- keeping_notes({
    study <- read_study(if (length(y)) y[[1]], map, given, settings, inputs$tables)
    refuse_covariates(job, study)
    study <- read_frames(job, study, without_shapes(map), given, TRUE)
    kept <- !is.na(study$area_of_row)
    if (!all(kept)) map <- map[kept, ]
    rows <- list(area = study$area_of_row[kept],
                 period = if (length(study$period_of_row)) study$period_of_row[kept])
    rows$drawn <- rows_to_draw(map, rows$area)
    linking$threads <- settings[["threads"]]
    areas <- link_map(map, rows, study, !is.null(given[["id"]]), graph, linking, edge_weights)
    shapes <- if (!is.null(flatten)) flatten(map[rows$drawn, ], rows$area[rows$drawn])
    result <- run_model(job, study, areas$links, areas$ids, for_page = TRUE, shapes = shapes, ...)
    if (job == "forecast" && !is.null(rows[["period"]])) {
      map <- lasting_part(map, rows)
      rows <- list(area = rows$area[rows$drawn], drawn = seq_along(rows$drawn))
    }
    map <- with_fields(without_counts(map, result$report), fields_by_row(result, rows))
    if (!is.null(rows[["period"]])) {
      result$by_row <- list(period = study$periods[rows$period], filtered = map$filtered)
    }
    attr(result, "page") <- list(table = attr(result, "page"), links = areas$links, rows = rows,
                                 value_name = study$value_name, fields = first_fields(map, result))
    result
  })
  structure(map, gsom = result, class = c("gsom_areas", class(map)))
}

# The areas' `links`, and the `ids` by which a result names them.
link_map <- function(map, rows, study, has_id, graph, linking, edge_weights) {
  has_id <- has_id || length(study$ids) < nrow(map)
  labels <- if (has_id) study$ids else row.names(map)
  ids <- if (nzchar(study$id_name)) study$ids else if (!is_automatic(labels)) labels
  links <- if (!is.null(graph)) {
    do.call(refuse_linking, linking[names(formals(refuse_linking))])
    own_weights <- if (!is_measured(edge_weights)) edge_weights
    stated <- has_id || !is_row_numbers(labels)
    tidy_links(links_for_data(graph, own_weights, length(labels), labels, stated), ids)
  }
  if (is.null(graph) || is_measured(edge_weights)) {
    linking <- do.call(linking_settings, c(linking, list(edge_weights = edge_weights)))
    shapes <- sf::st_geometry(map)[rows$drawn]
    links <- link_shapes(shapes, linking, ids, rows$area[rows$drawn], links, study$pointer)
  }
  list(links = links, ids = ids)
}

# A long table repeats an area's shapes in each of its periods and strata.
rows_to_draw <- function(map, area_of_row) {
  if (!anyDuplicated(area_of_row)) return(seq_len(nrow(map)))
  which(!duplicated(Map(list, area_of_row, sf::st_geometry(map))))
}

# The result's fields, with an entry for each of the map's rows.
fields_by_row <- function(result, rows) {
  if (is.null(rows[["period"]])) return(fields_of(result)[rows$area, , drop = FALSE])
  cells <- rows$area + max(rows$area) * (rows$period - 1)
  list2DF(lapply(columns_of(result), function(column) as.vector(column)[cells]))
}

# The map, less the columns that could give a masked count away.
without_counts <- function(map, report) {
  withheld <- as_labels(names(map)) %in% unlist(report[["mask"]][["columns_left_out"]])
  if (!any(withheld)) return(map)
  tell("masked_columns", "The result lacks the columns that could give a masked count away: ",
       some_of(names(map)[withheld]), ".", warns = FALSE)
  map[!withheld]
}

with_fields <- function(map, fields) {
  shape_column <- which(names(map) == attr(map, "sf_column"))
  table <- as.data.frame(map)
  # GIS formats ignore the case of a column's name.
  for (at in which(tolower(names(table)) %in% tolower(names(fields)))) {
    spare <- paste0(names(table)[at], "_", seq_len(ncol(table) + ncol(fields)))
    spare <- spare[!tolower(spare) %in% tolower(c(names(table), names(fields)))][1]
    tell("renamed", "The column ", some_of(names(table)[at]), " is renamed ", some_of(spare),
         ", to make way for the result.")
    names(table)[at] <- spare
  }
  columns <- c(table[-shape_column], fields, table[shape_column])
  frame <- structure(columns, row.names = attr(map, "row.names"), class = setdiff(class(map), "sf"))
  if (inherits(map, "grouped_df")) attr(frame, "groups") <- attr(map, "groups")
  sf::st_as_sf(frame, sf_column_name = names(table)[shape_column])
}

plain_map <- function(x) {
  attr(x, "gsom") <- NULL
  class(x) <- setdiff(class(x), "gsom_areas")
  x
}

# A part of the result is an ordinary sf data frame, since the run describes the whole.
`[.gsom_areas` <- function(x, ...) plain_map(NextMethod())

# sf's own method puts its class first, which would hide ours.
`[[<-.gsom_areas` <- function(x, i, value) {
  x <- NextMethod()
  class(x) <- union("gsom_areas", class(x))
  x
}

run_of <- function(x) {
  if (is.null(attr(x, "gsom"))) {
    refuse("This data frame has lost the record of its run. Use the result as it was returned.")
  }
  attr(x, "gsom")
}

# Other packages' functions may keep the class, and drop the shapes or the run.
is_whole <- function(x) inherits(x, "sf") && !is.null(attr(x, "gsom"))

print.gsom_areas <- function(x, ...) {
  if (is_whole(x)) writeLines(c(strwrap(run_of(x)$lines, exdent = 2), ""))
  print(plain_map(x), ...)
  invisible(x)
}

summary.gsom_areas <- function(object, ...) {
  summary(if (is_whole(object)) run_of(object) else plain_map(object), ...)
}

coef.gsom_areas <- function(object, ...) coef(run_of(object), ...)

confint.gsom_areas <- function(object, ...) {
  if (!inherits(run_of(object), "gsom_estimate")) refuse("Only an estimate has intervals.")
  confint(run_of(object), ...)
}

nobs.gsom_areas <- function(object, ...) nobs(run_of(object))

fitted.gsom_areas <- function(object, ...) field_by_row(object, "filtered")

residuals.gsom_areas <- function(object, ...) field_by_row(object, "residual")

# Whether the map has a row for each area in each period.
has_time <- function(x) !is.null(run_of(x)[["by_row"]])

field_by_row <- function(x, name) {
  periods <- run_of(x)$periods
  if (is.null(periods) || has_time(x)) return(x[[name]])
  values <- as.matrix(as.data.frame(x)[paste(name, periods, sep = "_")])
  structure(values, dimnames = list(NULL, periods))
}
