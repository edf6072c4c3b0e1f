# Joint draws, in the form that the posterior package takes.

# A row for each draw, and a column for each cell, such as "rate[3,2]" for area 3 in period 2. The
# indices are positions, since posterior would read a code such as 22071 as one.
draws_matrix <- function(table, columns) {
  draws <- do.call(rbind, unname(lapply(table$columns, values_of)))
  index <- seq_along(table$ids)
  if (length(table$periods)) index <- outer(index, seq_along(table$periods), paste, sep = ",")
  colnames(draws) <- paste0(chief_field(columns), "[", index, "]")
  draws
}

draws_of_estimate <- function(x, ...) {
  if (is.null(x[["draws"]])) refuse("The run made no draws. Ask for them, as in draws = 1000.")
  posterior::as_draws_matrix(x$draws)
}

draws_of_areas <- function(x, ...) draws_of_estimate(run_of(x))
