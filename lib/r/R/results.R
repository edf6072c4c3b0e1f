# What the models return, and its methods.

new_result <- function(job, reply, links, ids, periods) {
  if (job == "forecast") periods <- reply$report$forecast_periods
  shaped <- function(values) {
    if (is.null(periods)) return(stats::setNames(values, ids))
    structure(values, dim = c(links$nodes, length(periods)), dimnames = list(ids, periods))
  }
  columns <- lapply(reply$columns, function(column) shaped(values_of(column)))
  facts <- switch(job, filter = facts_of_fit, estimate = facts_of_estimate,
                  spectral = facts_of_spectra, clusters = facts_of_clusters,
                  forecast = facts_of_forecast)
  titles <- vapply(reply$columns, function(column) trimws(paste(column$label, column$unit)), "")
  size <- paste0("Graph: ", counted(links$nodes, "area"), ", ", counted(length(links$from), "edge"),
                 if (!is.null(periods)) paste0("; ", counted(length(periods), "period")), ".")
  result <- c(
    stats::setNames(columns, element_names(names(columns))),
    if (job == "filter") list(x = shaped(nan_to_na(reply$trend))),
    facts(reply$report, reply$fitted),
    if ("draws" %in% names(reply$further)) list(draws = draws_matrix(reply$further$draws, columns)),
    list(converged = reply$converged, report = reply$report,
         tables = lapply(reply$further, as_long_frame), ids = ids, periods = periods,
         titles = titles, lines = c(size, reply$lines))
  )
  structure(result, page = reply[["table"]], class = c(paste0("gsom_", job), "gsom_result"))
}

# The elements that describe the whole run, from its record and the filter's settings as fitted.
facts_of_fit <- function(report, fitted) {
  selection <- if (is.list(report$selection)) report$selection else list(method = "")
  c(
    report$solver[c("status", "iterations", "gap", "seconds", "objective", "certificate")], fitted,
    list(selection = selection$method, degrees_of_freedom = report$degrees_of_freedom,
         moran_data = report$morans_i$data, moran_residuals = report$morans_i$residuals,
         curve = as_frame(selection$curve, "order beta area_effects beta_time score"))
  )
}

facts_of_estimate <- function(report, fitted) {
  # `change` and `draws` are the names of results. The settings stay in the report.
  in_report <- c("baseline", "change", "change_threshold", "draws")
  model <- Filter(function(setting) !anyNA(setting), report$model)
  model <- model[setdiff(names(model), in_report)]
  model$threshold <- report$model$threshold
  c(
    report$solver[c("status", "iterations", "gap", "seconds")],
    utils::modifyList(fitted["per"], model), report[c("unstructured_share", "noise")],
    report[intersect(c("validation", "methods"), names(report))],
    list(covariates = as_frame(report$covariates, "name estimate lower upper"),
         blend = as_frame(report$blend, "member weight order beta area_effects"))
  )
}

facts_of_spectra <- function(report, fitted) {
  parts <- report[grepl("^(kernel(_[0-9]+)?|wavelets|modes)$", names(report))]
  coefficients <- report[["coefficients"]]
  if (is.list(coefficients)) {
    coefficients <- do.call(cbind, stats::setNames(coefficients, report$periods))
  }
  Filter(Negate(is.null), list(
    accuracy = lapply(parts, utils::modifyList, x = list(edge_blur = 0)),
    lambda_bound = report$lambda_bound, eigenvalues = report[["eigenvalues"]],
    coefficients = coefficients
  ))
}

# A list of the record's entries, as a data frame. If there are none, it still has the `columns`.
as_frame <- function(entries, columns) {
  names <- if (length(entries)) names(entries[[1]]) else strsplit(columns, " ")[[1]]
  list2DF(lapply(stats::setNames(nm = names), function(name) {
    c(if (name == "name") character() else integer(), unlist(lapply(entries, `[[`, name)))
  }))
}

# A further table, with the columns of the command's CSV file.
as_long_frame <- function(table) {
  keys <- list(id = rep(table$ids, max(length(table$periods), 1)))
  if (length(table$periods)) keys$time <- rep(table$periods, each = length(table$ids))
  list2DF(c(if (length(table$ids)) keys, lapply(table$columns, values_of)))
}

# In a result, `status` and `converged` are the solver's.
element_names <- function(fields) sub("^(status|converged)$", "area_\\1", fields)

nan_to_na <- function(numbers) replace(numbers, is.nan(numbers), NA)

values_of <- function(column) {
  numbers <- nan_to_na(column$numbers)
  switch(column$type,
    real = numbers,
    integer = as.integer(numbers),
    boolean = as.logical(numbers),
    text = column$levels[numbers + 1]
  )
}

# The result's columns, by the command's names.
columns_of <- function(result) {
  fields <- names(result$titles)
  stats::setNames(unclass(result)[element_names(fields)], fields)
}

# A row for each area, with NAME_PERIOD for each period.
fields_of <- function(result) {
  columns <- columns_of(result)
  if (!is.null(result$periods)) {
    names <- paste(rep(names(columns), each = length(result$periods)), result$periods, sep = "_")
    columns <- stats::setNames(unlist(lapply(columns, asplit, 2), recursive = FALSE), names)
  }
  list2DF(lapply(columns, as.vector))
}

as.data.frame.gsom_result <- function(x, ...) {
  columns <- columns_of(x)
  areas <- NROW(columns[[1]])
  keys <- list(id = rep(if (is.null(x$ids)) seq_len(areas) else x$ids, NCOL(columns[[1]])))
  keys$period <- if (!is.null(x$periods)) rep(x$periods, each = areas)
  list2DF(c(keys, lapply(columns, as.vector)))
}

fitted.gsom_result <- function(object, ...) object[["filtered"]]

residuals.gsom_result <- function(object, ...) object[["residual"]]

nobs.gsom_result <- function(object, ...) {
  sum(!is.na(object[["observed"]]) | object[["area_status"]] %in% "suppressed")
}

coef.gsom_estimate <- function(object, ...) {
  stats::setNames(object$covariates$estimate, object$covariates$name)
}

confint.gsom_estimate <- function(object, parm, level = object$level, ...) {
  if (!is.numeric(level) || length(level) != 1 || !isTRUE(level > 0 && level < 1)) {
    refuse("level must be between 0 and 1: write 90 % as 0.9.")
  }
  slopes <- object$covariates
  limits <- cbind(slopes$lower, slopes$upper)
  if (level != object$level) {
    # A slope's posterior is normal.
    stretch <- stats::qnorm((1 + level) / 2) / stats::qnorm((1 + object$level) / 2)
    limits <- slopes$estimate + stretch * (limits - slopes$estimate)
  }
  tails <- format(50 * c(1 - level, 1 + level), trim = TRUE, scientific = FALSE, digits = 3)
  dimnames(limits) <- list(slopes$name, paste(tails, "%"))
  if (missing(parm)) return(limits)
  if (is.character(parm) && !all(parm %in% slopes$name)) {
    refuse("There is no slope ", some_of(setdiff(parm, slopes$name)), ".")
  }
  limits[parm, , drop = FALSE]
}

print.gsom_result <- function(x, ...) {
  writeLines(strwrap(x$lines, exdent = 2))
  invisible(x)
}

summary.gsom_result <- function(object, ...) {
  shown <- c("observed", "filtered", "residual", "raw_rate", "rate", "risk", "exceedance",
             "change", "rising", "forecast", "forecast_lower", "forecast_upper")
  columns <- columns_of(object)
  columns <- columns[names(columns) %in% shown | grepl("^(band|mode)_", names(columns))]
  spread <- t(vapply(columns, stats::quantile, double(5), na.rm = TRUE, names = FALSE))
  colnames(spread) <- c("Min", "1Q", "Median", "3Q", "Max")
  slopes <- if (NROW(object[["covariates"]])) cbind(Estimate = coef(object), confint(object))
  structure(
    list(lines = object$lines, coefficients = slopes, fields = spread,
         notices = object$notices, warnings = object$warnings),
    class = "gsom_summary"
  )
}

print.gsom_summary <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  writeLines(strwrap(x$lines, exdent = 2))
  if (!is.null(x$coefficients)) {
    cat("\nCoefficients:\n")
    print(x$coefficients, digits = digits)
  }
  cat("\nOver the areas:\n")
  print(t(apply(x$fields, 1, format, digits = digits)), quote = FALSE, right = TRUE)
  said <- c(sprintf("Note: %s", x$notices), sprintf("Warning: %s", x$warnings))
  if (length(said)) writeLines(c("", strwrap(said, exdent = 2)))
  invisible(x)
}
