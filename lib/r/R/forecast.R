# Forecasts of counts. The name forecast() is left to the packages that have it as a generic.

forecast_counts <- function(y, graph, data = NULL, ..., population = NULL, expected = NULL,
                            upper = NULL, id = NULL, time = NULL, strata = NULL, group = NULL,
                            edge_weights = NULL) {
  inputs <- graph_inputs(if (!missing(graph)) graph, data)
  columns <- c("y", "population", "expected", "upper", "id", "time", "strata", "group")
  given <- column_arguments(columns, inputs$data, parent.frame())
  keeping_notes(run_on_graph("forecast", inputs, given, edge_weights, list(...)))
}

forecast_areas <- function(formula, data, ..., value = NULL, population = NULL, expected = NULL,
                           upper = NULL, id = NULL, time = NULL, strata = NULL, group = NULL,
                           tables = NULL, graph = NULL, contiguity = "queen", snap = NULL,
                           connect = FALSE, nearest = NULL, within = NULL, edge_weights = NULL) {
  inputs <- map_inputs(if (!missing(formula)) formula, if (!missing(data)) data, tables)
  columns <- c("value", "population", "expected", "upper", "id", "time", "strata", "group")
  given <- column_arguments(columns, inputs$map, parent.frame(), tables)
  linking <- mget(c("contiguity", "snap", "connect", "nearest", "within"))
  run_on_map("forecast", inputs, given, graph, linking, edge_weights, list(...))
}

facts_of_forecast <- function(report, fitted) {
  scores <- c("log_score", "interval_score", "absolute_error", "coverage")
  entries <- lapply(report$backtest, function(entry) {
    c(entry[c("horizon", scores)],
      stats::setNames(entry$baseline[scores], paste0("baseline_", scores)))
  })
  list(season = report$model$season, level = report$model$level,
       backtest = as_frame(entries, "horizon"))
}

# Future periods have no rows in a long map, so it is cut down to what does not change.
lasting_part <- function(map, rows) {
  first <- match(rows$area, rows$area)
  lasts <- vapply(map, function(column) identical(column[first], column[seq_along(first)]), NA)
  map[rows$drawn, lasts & names(map) != attr(map, "sf_column")]
}

plot.gsom_forecast <- function(x, y, ..., period = NULL) {
  period <- chosen_period(x, period)
  field <- function(name) in_period(x, name, period)
  sorted <- order(field("forecast_median"))
  defaults <- list(field("forecast_median")[sorted], xlab = "Areas, in order", ylab = "Forecast",
                   main = period, pch = 19, ylim = range(0, field("forecast_upper"), na.rm = TRUE))
  draw_with(function(...) graphics::plot(...), defaults, ...)
  graphics::segments(seq_along(sorted), field("forecast_lower")[sorted],
                     y1 = field("forecast_upper")[sorted])
  invisible(x)
}
