# The adapter from data frames to the library's tables. Joins, periods and sums all happen there.

# Doubles, or a list of each row's code from 0, the labels, and whether those are in order.
column_for_library <- function(values) {
  values <- plain_values(values)
  if (inherits(values, "POSIXt")) values <- format(values, "%Y-%m-%dT%H:%M:%S")
  if (inherits(values, c("yearmon", "yearqtr"))) values <- factor(values)
  if (is.list(values) || NCOL(values) > 1) return(rep(NA_real_, NROW(values)))
  if (any(is.numeric(values), is.logical(values), inherits(values, "difftime"))) {
    return(as.double(values))
  }
  labels <- if (is.factor(values)) levels(values) else unique(values[!is.na(values)])
  labels <- labels[!is.na(labels)]
  list(codes = match(values, labels, nomatch = 0L) - 1L, labels = as_labels(labels),
       ordered = is.factor(values))
}

# Without the classes whose bare numbers are not their values.
plain_values <- function(values) {
  if (inherits(values, "integer64")) {
    need_package("bit64")
    digits <- as.character(values)
    # Longer integers are ids, whose last digits a double would lose.
    return(if (any(abs(as.double(digits)) >= 2^53, na.rm = TRUE)) digits else as.double(digits))
  }
  if (!inherits(values, "haven_labelled")) return(values)
  plain <- as.vector(unclass(values))
  range <- attr(values, "na_range")
  declared <- plain %in% attr(values, "na_values")
  if (length(range)) declared <- declared | (plain >= range[1] & plain <= range[2])
  replace(plain, which(declared), NA)
}

frame_for_library <- function(data, name) {
  if (!is.data.frame(data)) refuse("tables must be a data frame, or a list of them.")
  data <- without_shapes(data)
  list(name = enc2utf8(name), rows = nrow(data), columns = as_labels(names(data)),
       read = function(at) column_for_library(data[[at]]))
}

# The settings that the library takes beside its table of them: two data frames and a flag.
side_tables <- function(settings) {
  crosswalk <- settings[["crosswalk"]]
  if (!is.null(crosswalk) && !is.data.frame(crosswalk)) {
    refuse("crosswalk must be a data frame with the columns from, to and share.")
  }
  by_stratum <- settings[["by_stratum"]]
  if (!is.null(by_stratum) && !isTRUE(by_stratum) && !isFALSE(by_stratum)) {
    refuse("by_stratum must be TRUE or FALSE.")
  }
  standard <- settings[["standard"]]
  Filter(Negate(is.null), list(
    crosswalk = if (!is.null(crosswalk)) frame_for_library(crosswalk, "crosswalk"),
    standard = if (is.data.frame(standard)) frame_for_library(standard, "the table"),
    by_stratum = if (isTRUE(by_stratum)) TRUE
  ))
}

# A list of data frames, by the names that messages call them.
named_tables <- function(tables) {
  if (is.null(tables) || is.data.frame(tables)) return(Filter(length, list(tables = tables)))
  titles <- if (is.null(names(tables))) character(length(tables)) else names(tables)
  stats::setNames(as.list(tables),
                  ifelse(nzchar(titles), titles, sprintf("tables[[%d]]", seq_along(tables))))
}

# The names of the settings that describe the data, by the library's own table of them.
data_settings <- function(job) {
  about <- call_core("about")
  setdiff(about$data_settings, if (job != "estimate") about$estimate_settings)
}

# Whether the data need the library's reading of tables, or are plain vectors by area.
needs_reading <- function(job, study, given) {
  any(c("id", "time", "strata") %in% names(given)) || length(c(study$tables, study$sides)) > 0 ||
    any(names(study$settings) %in% data_settings(job))
}

# Adds what the user computed to the data as columns, so that the library only ever sees names.
# Returns the `data`, each item's `name`, and the `lists` of columns that some of those stand for.
as_named_columns <- function(data, items) {
  lists <- stats::setNames(list(), character())
  names <- Map(function(values, label) {
    if (!is_column_names(values)) {
      if (NROW(values) != nrow(data)) {
        refuse(label, " has ", NROW(values), " entries, but there are ", counted(nrow(data), "row"))
      }
      columns <- if (length(dim(values))) lapply(asplit(values, 2), as.vector) else list(values)
      endings <- if (length(columns) > 1) paste("", seq_along(columns)) else ""
      values <- sprintf("(%s%s)", label, endings)
      data[values] <<- columns
    }
    if (length(values) == 1) return(as.character(values))
    lists[[paste0("(", label, ")")]] <<- as.character(values)
    paste0("(", label, ")")
  }, items, names(items))
  list(data = data, name = names, lists = lists)
}

# The arguments `id`, `time` and `group`, each as one column or its name.
key_columns <- function(given, has_tables) {
  keys <- given[intersect(names(given), c("id", "time", "group"))]
  if (identical(setdiff(names(keys), "group"), "time") && !has_tables) {
    refuse("time needs id, to tell which rows are of one area.")
  }
  lapply(keys, function(values) {
    columns <- if (is_column_names(values)) length(values) else NCOL(values)
    if (columns != 1) refuse("id, time and group must each be one column.")
    if (is.data.frame(values)) values[[1]] else values
  })
}

# The labels of the periods, if the values have a column for each.
listed_periods <- function(y) {
  if (!is_column_names(y)) periods_of(y) else if (length(y) > 1) as.character(y)
}

# The loss that the values are read for. NULL leaves the data to imply it.
loss_of_data <- function(job, settings) {
  of_counts <- job %in% c("clusters", "forecast")
  if (is.null(settings[["loss"]]) && of_counts) "poisson" else settings[["loss"]]
}

# Hands the data to the library. Returns the study as a `pointer`, with its `ids` and `periods`,
# each row's `area_of_row` (NA if `where` left it out), its `period_of_row` in a long table, and the
# `settings` that are left for the model.
read_frames <- function(job, study, data, given, is_map) {
  if (job != "estimate" && any(c("standard", "by_stratum") %in% names(study$sides))) {
    refuse("Only estimate() and estimate_areas() take standard and by_stratum.")
  }
  signal <- stats::setNames(study$signal, sub("^y$", "value", names(study$signal)))
  terms <- stats::setNames(study$covariates, sprintf("covariate %d", seq_along(study$covariates)))
  placed <- as_named_columns(data, c(signal, key_columns(given, length(study$tables) > 0), terms))
  name <- placed$name
  is_data <- names(study$settings) %in% data_settings(job)
  settings <- c(
    lapply(study$settings[is_data], function(one) if (is.numeric(one)) as_labels(one) else one),
    name[intersect(names(name), c("value", "population", "expected", "weight", "standard_error",
                                  "time", "group"))],
    list(covariate = as.character(name[names(terms)]), strata = as.character(given[["strata"]]),
         loss = loss_of_data(job, study$settings),
         hides_counts = !is.null(study$settings[["mask"]]))
  )
  is_upper <- names(placed$lists) == "(upper)"
  read <- call_core(
    "frames", areas = frame_for_library(placed$data, if (is_map) "the map" else "data"),
    is_map = is_map, tables = unname(Map(frame_for_library, study$tables, names(study$tables))),
    row_names = if (!is_automatic(row.names(data))) column_for_library(row.names(data)),
    id = toString(name[["id"]]), periods = listed_periods(signal[["value"]]),
    upper = if (any(is_upper)) placed$lists[["(upper)"]] else name[["upper"]],
    lists = placed$lists[!is_upper], old_ids = as_labels(names(study$rename)),
    new_ids = as_labels(unname(study$rename)), standard = study$sides[["standard"]],
    crosswalk = study$sides[["crosswalk"]], by_stratum = study$sides[["by_stratum"]],
    covariate_titles = as.character(names(study$covariates)), settings = settings
  )
  c(read, list(settings = c(study$settings[!is_data], by_stratum = study$sides[["by_stratum"]])))
}
