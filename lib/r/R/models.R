# The models, on any graph.

estimate <- function(y, graph, data = NULL, ..., population = NULL, expected = NULL, weight = NULL,
                     upper = NULL, covariates = NULL, id = NULL, time = NULL, strata = NULL,
                     edge_weights = NULL, group = NULL, standard_error = NULL) {
  inputs <- graph_inputs(if (!missing(graph)) graph, data)
  columns <- c("y", "population", "expected", "weight", "upper", "covariates", "id", "time",
               "strata", "group", "standard_error")
  given <- column_arguments(columns, inputs$data, parent.frame())
  keeping_notes(run_on_graph("estimate", inputs, given, edge_weights, list(...)))
}

trend_filter <- function(y, graph, data = NULL, ..., population = NULL, expected = NULL,
                         weight = NULL, upper = NULL, id = NULL, time = NULL, strata = NULL,
                         beta_path = NULL, edge_weights = NULL, positions = NULL) {
  if (!is.null(substitute(positions))) {
    columns <- c("y", "population", "expected", "weight", "upper", "positions")
    along <- column_arguments(columns, data, parent.frame())
    others <- c("graph", "id", "time", "strata", "beta_path", "edge_weights")
    clash <- intersect(others, names(match.call()))
    if (length(clash)) refuse(clash[1], " does not go with positions.")
    return(keeping_notes(run_on_curve(along, data, list(...))))
  }
  inputs <- graph_inputs(if (!missing(graph)) graph, data)
  columns <- c("y", "population", "expected", "weight", "upper", "id", "time", "strata")
  given <- column_arguments(columns, inputs$data, parent.frame())
  keeping_notes(run_on_graph("filter", inputs, given, edge_weights, list(...),
                             beta_path = as_beta_path(beta_path, list(...))))
}

run_on_curve <- function(given, data, settings) {
  positions <- given[["positions"]]
  if (is_column_names(positions)) positions <- named_columns(data, positions, "positions")[[1]]
  if (inherits(positions, "POSIXt")) positions <- as.double(as.POSIXct(positions)) / 86400
  if (inherits(positions, "Date")) positions <- as.double(positions)
  positions <- plain_vector(positions, "positions")
  given$positions <- NULL
  study <- read_study(given[["y"]], data, given, settings)
  refuse_covariates("filter", study)
  study <- study_of_values("filter", study, data, given)
  links <- list(nodes = as.integer(study$areas), from = integer(), to = integer())
  run_model("filter", study, links, if (!is_automatic(study[["ids"]])) study$ids,
            positions = positions)
}

as_beta_path <- function(path, settings) {
  if (is.null(path)) return(NULL)
  if (!is.null(settings[["beta"]])) refuse("Give beta or beta_path, not both.")
  if (is.character(path) && length(path) == 1) return(path)
  if (!length(path)) refuse("beta_path is empty.")
  as.double(as_numbers(path, "beta_path"))
}

spectral <- function(y = NULL, graph, kernel = NULL, ..., wavelets = NULL, modes = NULL,
                     laplacian = "combinatorial", data = NULL, population = NULL, expected = NULL,
                     id = NULL, edge_weights = NULL) {
  inputs <- graph_inputs(if (!missing(graph)) graph, data)
  given <- column_arguments(c("y", "population", "expected", "id"), inputs$data, parent.frame())
  if (is.null(kernel) && is.null(wavelets) && is.null(modes)) {
    refuse("Give kernel, wavelets or modes.")
  }
  settings <- list(..., kernel = if (!is.function(kernel)) kernel, wavelets = wavelets,
                   modes = modes, laplacian = laplacian)
  gain <- if (is.function(kernel)) function(lambdas) as_numbers(kernel(lambdas), "kernel's result")
  keeping_notes(run_on_graph("spectral", inputs, given, edge_weights, settings, gain = gain))
}

# The graph and the data, which may come in lm()'s order. A map serves as both.
graph_inputs <- function(graph, data) {
  if (is.data.frame(graph) && inherits(data, c("nb", "listw", "igraph", "matrix", "Matrix"))) {
    return(graph_inputs(data, graph))
  }
  if (is_map(data)) data <- as_map(data)
  if (is.null(graph)) {
    if (!is_map(data)) refuse("graph is missing. contiguity() makes one from a map.")
    graph <- data
  }
  if (is_map(graph)) graph <- as_map(graph)
  if (is.null(data) && inherits(graph, "sf")) data <- graph
  list(graph = graph, data = data)
}

run_on_graph <- function(job, inputs, given, edge_weights, settings, ...) {
  study <- read_study(given[["y"]], inputs$data, given, settings)
  refuse_covariates(job, study)
  graph <- inputs$graph
  if (is_map(graph)) {
    if (!is.null(given[["time"]])) {
      refuse("For a map with a row for each period, use estimate_areas() or filter_areas().")
    }
    graph <- contiguity(graph, edge_weights = edge_weights, threads = settings[["threads"]])
    edge_weights <- NULL
  }
  study <- if (is.null(given[["y"]])) {
    study_without_values(study, read_links(graph, edge_weights), inputs$data, given[["id"]])
  } else {
    study_of_values(job, study, inputs$data, given)
  }
  labels <- study[["ids"]]
  stated <- !is.null(given[["id"]]) || !is_row_numbers(labels)
  links <- links_for_data(graph, edge_weights, study$areas, labels, stated)
  ids <- if (stated || !is_automatic(labels)) labels else if (!is_automatic(links$ids)) links$ids
  # contiguity() has told of a map's islands already.
  if (!is_map(inputs$graph)) links <- tidy_links(links, ids)
  run_model(job, study, links, ids, ...)
}

# These two add the number of `areas` to a study, and their `ids` if they have any.
study_of_values <- function(job, study, data, given) {
  if (needs_reading(job, study, given)) {
    y <- study$signal$y
    is_of_data <- !is.null(data) && (is_column_names(y) || NROW(y) == NROW(data))
    data <- if (is_of_data) without_shapes(data) else data.frame(row.names = seq_len(NROW(y)))
    study <- read_frames(job, study, data, given, FALSE)
    return(c(study, list(areas = length(study$ids))))
  }
  study <- with_own_columns(study, data)
  values <- study$signal$y
  if (!NROW(values)) refuse("There are no areas.")
  has_own_labels <- !inherits(given$y, "formula") && !is_column_names(given$y)
  c(study, list(areas = NROW(values), periods = periods_of(values),
                groups = groups_of(given[["group"]], data, NROW(values)),
                ids = labels_of(if (has_own_labels) given$y else unname(values), data)))
}

# Each area's group as text, which is empty where it has none.
groups_of <- function(group, data, areas) {
  if (is.null(group)) return(NULL)
  if (is_column_names(group)) group <- named_columns(without_shapes(data), group, "group")
  if (is.data.frame(group) && ncol(group) == 1) group <- group[[1]]
  if (is.list(group) || length(group) != areas) {
    refuse("group needs one label for each of the ", counted(areas, "area"), ".")
  }
  group <- plain_values(group)
  replace(trimws(as_labels(group)), is.na(group), "")
}

study_without_values <- function(study, links, data, id) {
  if (is.null(study$settings[["modes"]])) refuse("y is missing.")
  if (is_column_names(id)) id <- named_columns(without_shapes(data), id, "id")[[1]]
  ids <- labels_of(stats::setNames(double(links$nodes), if (is.null(id)) links$ids else id), data)
  c(with_own_columns(study, data), list(areas = links$nodes, ids = ids))
}

# What the values or their rows are called.
labels_of <- function(y, data) {
  labels <- if (is.null(dim(y))) names(y) else rownames(y)
  if (is.null(labels) && is.data.frame(data)) {
    if (NROW(y) == nrow(data)) labels <- row.names(data)
  }
  if (!is.null(labels)) as_labels(labels)
}

refuse_covariates <- function(job, study) {
  if (!job %in% c("estimate", "clusters") && length(study$covariates)) {
    refuse("Only estimate() and estimate_areas() take covariates, as do the tests for clusters.")
  }
}

# `study` comes from read_frames(), or has plain vectors.
run_model <- function(job, study, links, ids, ...) {
  periods <- if (length(study[["periods"]])) study$periods
  reply <- call_core(
    job, links = links, study = study[["pointer"]], signal = study[["signal"]],
    covariates = study[["covariates"]], groups = study[["groups"]], settings = study$settings,
    ids = ids, periods = periods, ...
  )
  new_result(job, reply, links, ids, periods)
}

# The labels of a matrix's columns, or NULL for one period.
periods_of <- function(y) {
  if (NCOL(y) == 1) return(NULL)
  labels <- colnames(y)
  named <- !is.null(labels) && !anyNA(labels) && all(nzchar(labels)) && !anyDuplicated(labels)
  as_labels(if (named) labels else seq_len(ncol(y)))
}
