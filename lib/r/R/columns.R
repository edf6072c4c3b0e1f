# From arguments, formulas and data frames to a "study": a list of `signal` (the values `y` and
# their companions, each a vector or a matrix of periods), `covariates` and `settings`.

# Marks strings as the names of columns, which may lie in any of the tables.
column_names <- function(names) structure(as_labels(names), class = "gsom_column_names")

is_column_names <- function(x) inherits(x, "gsom_column_names")

as_numbers <- function(values, name) {
  if (is_column_names(values)) return(values)
  values <- plain_values(values)
  if (is.data.frame(values)) {
    columns <- Map(as_numbers, values, sprintf("The column '%s'", names(values)))
    return(if (length(columns) == 1) columns[[1]] else do.call(cbind, columns))
  }
  if (inherits(values, "Matrix")) values <- as.matrix(values)
  require_numbers(values, name)
  if (NCOL(values) == 1) return(as.double(values))
  matrix(as.double(values), nrow(values), dimnames = list(NULL, colnames(values)))
}

require_numbers <- function(values, name) {
  if (!is.numeric(values) && !is.logical(values)) {
    refuse(name, " must hold numbers, but is of class ", class(values[0])[1], ".",
           if (is.factor(values) || is.character(values)) " as.numeric(as.character(x)) converts.")
  }
  if (length(dim(values)) > 2) refuse(name, " must be a vector, or a matrix of areas by periods.")
}

without_shapes <- function(data) {
  if (is.null(data)) return(NULL)
  if (!is.list(data)) refuse("data must be a data frame, not a ", class(data)[1], ".")
  if (inherits(data, "sf")) {
    need_package("sf")
    data <- sf::st_drop_geometry(data)
  }
  as.data.frame(data, optional = TRUE)
}

# The columns of these names, whatever their case.
named_columns <- function(data, names, argument) {
  found <- vapply(names, function(name) {
    at <- which(names(data) == name)
    if (!length(at)) at <- which(tolower(names(data)) == tolower(name))
    if (length(at) != 1) {
      refuse(argument, " is ", some_of(name), ", which names ",
             if (length(at)) length(at) else "none", " of the columns: ",
             some_of(names(data), 30), ".")
    }
    at
  }, integer(1))
  data[found]
}

# Those of the arguments `names` that the calling function was given. As with lm()'s `weights`, one
# may be an expression in the data's columns, with the rest of it found in `frame`. It may also name
# columns of the data or of the `tables`, bare or in strings.
column_arguments <- function(names, data, frame, tables = NULL) {
  arguments <- parent.frame()
  data <- if (is.data.frame(data)) without_shapes(data)
  known <- c(names(data), unlist(lapply(named_tables(tables), colnames)))
  given <- lapply(stats::setNames(nm = names), function(name) {
    expression <- eval(call("substitute", as.name(name)), arguments)
    if (is.name(expression) && as.character(expression) %in% known) {
      return(column_names(as.character(expression)))
    }
    if (any(all.vars(expression) %in% names(data))) return(eval(expression, data, frame))
    value <- get(name, arguments)
    if (is.null(data) || !is.character(value)) return(value)
    if (length(value) != nrow(data) || all(value %in% known)) column_names(value) else value
  })
  Filter(Negate(is.null), given)
}

# `y` is a formula, the values or their columns' names, and `given` comes from column_arguments().
read_study <- function(y, data, given, settings, tables = NULL) {
  rename <- settings[["rename"]]
  if (length(rename) && (is.list(rename) || is.null(names(rename)))) {
    refuse("rename must be a named vector, as in c(\"St Ann\" = \"Saint Ann\").")
  }
  sides <- side_tables(settings)
  settings[c("rename", "crosswalk", "by_stratum", names(sides))] <- NULL
  study <- list(settings = checked_settings(settings), covariates = list(),
                tables = named_tables(tables), rename = rename, sides = sides)
  companions <- c("population", "expected", "weight", "upper", "standard_error")
  companions <- given[intersect(names(given), companions)]
  study$signal <- Map(as_numbers, companions, names(companions))
  if (inherits(y, "formula")) {
    study <- if (length(study$tables)) with_names_of(study, y) else with_formula(study, y, data)
  } else if (!is.null(y)) {
    study$signal$y <- as_numbers(y, "The signal")
  }
  study$covariates <- c(study$covariates, read_covariates(given[["covariates"]]))
  study
}

# For plain vectors by area: looks the names up in `data`, and checks each column's length.
with_own_columns <- function(study, data) {
  look_up <- function(values, name) {
    if (is_column_names(values)) named_columns(without_shapes(data), values, name) else values
  }
  names <- sub("^y$", "the signal", names(study$signal))
  study$signal <- Map(as_numbers, Map(look_up, study$signal, names), names)
  columns <- Map(function(values, name) {
    if (is_column_names(values)) return(look_up(values, "covariates"))
    stats::setNames(list(values), name)
  }, study$covariates, names(study$covariates))
  study$covariates <- read_covariates(unlist(unname(columns), recursive = FALSE))

  y <- study$signal[["y"]]
  columns <- c(study$signal, study$covariates)
  for (name in names(columns)[!is.null(y)]) {
    values <- columns[[name]]
    if (NROW(values) != NROW(y) || !NCOL(values) %in% c(1, NCOL(y))) {
      refuse(name, " has ", NROW(values), " by ", NCOL(values), " entries, but there are ",
             counted(NROW(y), "row"), " and ", counted(NCOL(y), "period"), ".")
    }
  }
  study
}

is_named_list <- function(x) is.list(x) && !is.null(names(x)) && all(nzchar(names(x)))

checked_settings <- function(settings) {
  if (length(settings) && !is_named_list(settings)) {
    refuse("Every further argument needs its name, as in population = \"pop\" or beta = 1.")
  }
  if (anyDuplicated(names(settings))) {
    refuse(names(settings)[anyDuplicated(names(settings))], " is given twice.")
  }
  ours <- c(E = "expected", Ntrials = "population", trials = "population", W = "graph",
            weights = "weight", covariate = "covariates")
  for (theirs in intersect(names(settings), names(ours))) {
    refuse("There is no argument '", theirs, "'. Use ", ours[[theirs]], ".")
  }
  if (is.numeric(settings[["baseline"]])) settings$baseline <- as_labels(settings$baseline)
  if (!is.null(settings[["family"]])) {
    if (!is.null(settings[["loss"]])) refuse("Give loss or family, not both.")
    settings$loss <- loss_of_family(settings[["family"]])
    settings$family <- NULL
  }
  settings
}

loss_of_family <- function(family) {
  if (is.function(family)) family <- family()
  if (!inherits(family, "family")) return(family)
  links <- c(gaussian = "identity", poisson = "log", binomial = "logit")
  if (!identical(unname(links[family$family]), family$link)) {
    refuse("family must be gaussian, poisson or binomial, with its default link. For counts that ",
           "vary more than those, see dispersion.")
  }
  family$family
}

# Numbers, or text that the library compares with its commonest category.
read_covariates <- function(given) {
  if (is_column_names(given)) {
    return(stats::setNames(lapply(unclass(given), column_names), character(length(given))))
  }
  if (is.matrix(given)) given <- as.data.frame(given)
  if (length(given) && !is_named_list(given)) {
    refuse("covariates must be the names of columns, a data frame or a named list.")
  }
  if (inherits(given, "sf")) given <- without_shapes(given)
  Map(function(values, name) {
    values <- plain_values(values)
    if (!is.character(values) && !is.factor(values)) {
      return(as_numbers(values, paste("The covariate", some_of(name))))
    }
    structure(replace(as_labels(values), is.na(values), ""), dim = dim(values))
  }, given, names(given))
}
