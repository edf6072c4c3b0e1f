# Clusters of cases, with a test of whether chance explains them.

clusters <- function(y, graph, data = NULL, ..., population = NULL, expected = NULL, upper = NULL,
                     covariates = NULL, id = NULL, time = NULL, strata = NULL, points = NULL) {
  inputs <- graph_inputs(if (!missing(graph)) graph, data)
  columns <- c("y", "population", "expected", "upper", "covariates", "id", "time", "strata")
  given <- column_arguments(columns, inputs$data, parent.frame())
  keeping_notes({
    shapes <- if (!is.null(points)) {
      shapes_of_points(points)
    } else if (is_map(inputs$graph)) {
      shapes_of_linked(inputs$graph, NULL)
    }
    run_on_graph("clusters", inputs, given, NULL, list(...), shapes = shapes)
  })
}

cluster_areas <- function(formula, data, ..., value = NULL, population = NULL, expected = NULL,
                          upper = NULL, covariates = NULL, id = NULL, time = NULL, strata = NULL,
                          tables = NULL, graph = NULL, contiguity = "queen", snap = NULL,
                          connect = FALSE, nearest = NULL, within = NULL) {
  inputs <- map_inputs(if (!missing(formula)) formula, if (!missing(data)) data, tables)
  columns <- c("value", "population", "expected", "upper", "covariates", "id", "time", "strata")
  given <- column_arguments(columns, inputs$map, parent.frame(), tables)
  linking <- mget(c("contiguity", "snap", "connect", "nearest", "within"))
  run_on_map("clusters", inputs, given, graph, linking, NULL, list(...),
             flatten = if (is.null(graph)) shapes_of_linked else flat_shapes)
}

# Linking the shapes tells of any doubt about their CRS, and once is enough.
shapes_of_linked <- function(map, area_of_row) {
  suppressWarnings(flat_shapes(map, area_of_row), classes = c("gsom_no_crs", "gsom_wrong_crs"))
}

shapes_of_points <- function(points) {
  if (is_map(points)) return(flat_shapes(as_map(points), NULL))
  points <- as.matrix(points)
  if (!is.numeric(points) || ncol(points) != 2) {
    refuse("points must be sf shapes, or have the two columns x and y.")
  }
  rows <- seq_len(nrow(points))
  list(areas = nrow(points), area = rows, degrees = FALSE, metres_per_unit = 1,
       parts = lapply(rows, function(row) list(points[row, , drop = FALSE] + 0)))
}

facts_of_clusters <- function(report, fitted) {
  listed <- as_frame(lapply(report$clusters, function(entry) entry[names(entry) != "areas"]),
                     "first_period observed expected risk score p_value")
  listed$areas <- lapply(report$clusters, `[[`, "areas")
  list(clusters = listed, dispersion = report$dispersion, loss = report$model$loss)
}

plot.gsom_clusters <- function(x, y, ..., period = NULL) {
  period <- chosen_period(x, period)
  cluster <- in_period(x, "cluster", period)
  defaults <- list(in_period(x, "observed", period), xlab = "Area", ylab = "Observed",
                   main = period, pch = ifelse(is.na(cluster), 1, 19),
                   col = ifelse(is.na(cluster), 8, cluster))
  draw_with(function(...) graphics::plot(...), defaults, ...)
  invisible(x)
}
