# Adds a formula's response, offset and covariates to a study. Rows with NA stay: they are areas.
with_formula <- function(study, formula, data) {
  data <- without_shapes(data)
  for (name in intersect(all.vars(formula), names(data))) data[[name]] <- plain_values(data[[name]])
  terms <- checked_terms(formula, data)
  frame <- stats::model.frame(terms, data, na.action = stats::na.pass, drop.unused.levels = TRUE)
  is_column <- is.name(formula[[2]]) && as.character(formula[[2]]) %in% names(data)
  # A column of text may hold counts such as "<5", which the library reads.
  response <- if (is_column && is.character(frame[[1]])) rep(NA, nrow(frame)) else frame[[1]]
  study$signal$y <- as_numbers(response, "The response")
  if (length(attr(terms, "offset"))) study <- with_offset(study, frame, data)
  if (NCOL(study$signal$y) == 2) study <- with_trials(study)
  refuse_many_categories(frame[which(rowSums(rbind(attr(terms, "factors"))) > 0)])
  design <- stats::model.matrix(terms, frame)[, -1, drop = FALSE]
  study$covariates <- lapply(asplit(design, 2), as.double)
  if (is_column && NCOL(response) == 1) study$signal$y <- column_names(as.character(formula[[2]]))
  study
}

checked_terms <- function(formula, data) {
  if (length(formula) != 3) refuse("The formula needs a response, as in cases ~ 1.")
  terms <- stats::terms(formula, specials = c("f", "s"), data = data)
  if (length(unlist(attr(terms, "specials"))) || has_bar(terms)) {
    refuse("The formula takes no f(), s() or random term. The spatial trend and each area's own ",
           "effect are always in the model.")
  }
  if (!attr(terms, "intercept")) {
    refuse("The overall level is always fitted, so the formula cannot remove the intercept.")
  }
  terms
}

# With further tables there are no rows to evaluate a formula in yet, so it can only name columns.
with_names_of <- function(study, formula) {
  terms <- checked_terms(formula, NULL)
  name_of <- function(term) {
    if (!is.name(term)) {
      refuse("With tables, a formula can only name columns, as in cases ~ smoking + income, and ",
             some_of(deparse1(term)), " does not. Give expected counts as expected.")
    }
    as.character(term)
  }
  study$signal$y <- column_names(name_of(formula[[2]]))
  offsets <- as.list(attr(terms, "variables"))[attr(terms, "offset") + 1]
  named <- vapply(c(lapply(attr(terms, "term.labels"), str2lang), offsets), name_of, "")
  study$covariates <- read_covariates(column_names(named))
  study
}

# The library has the same limit, but a column of ids would fill the memory before reaching it.
refuse_many_categories <- function(variables) {
  limit <- call_core("about")$covariate_columns
  for (name in names(Filter(function(x) is.factor(x) || is.character(x), variables))) {
    count <- nlevels(factor(variables[[name]]))
    if (count > limit) {
      refuse("The covariate ", some_of(name), " has ", count, " categories, past the limit of ",
             limit, ". Merge some of them. If it should hold numbers, convert it.")
    }
  }
}

# An offset is the logarithm of the expected counts.
with_offset <- function(study, frame, data) {
  if (!is.null(study$signal[["expected"]])) refuse("Give an offset or expected, not both.")
  if (!all(study$settings[["loss"]] == "poisson")) {
    refuse("An offset goes with the Poisson loss. Under the binomial loss give the trials as ",
           "population, and under the Gaussian subtract the offset from the response.")
  }
  terms <- attr(frame, "terms")
  factors <- lapply(attr(terms, "offset"), function(at) {
    inner <- attr(terms, "variables")[[at + 1]][[2]]
    # exp(log(x)) would round x, and turn a negative one into a missing one.
    is_log <- is.call(inner) && length(inner) == 2 && identical(inner[[1]], quote(log))
    values <- if (is_log) eval(inner[[2]], data, environment(terms)) else exp(frame[[at]])
    as_numbers(values, "The offset")
  })
  study$signal$expected <- Reduce(`*`, factors)
  warn_of_scale(study$signal$y, study$signal$expected)
  study
}

# offset(log(population)) is usual in glm(), but here it would make `risk` a rate for one person.
warn_of_scale <- function(cases, expected) {
  if (NROW(cases) != NROW(expected) || !NCOL(expected) %in% c(1, NCOL(cases))) return()
  expected <- rep_len(expected, length(cases))
  known <- is.finite(cases) & is.finite(expected)
  ratio <- sum(expected[known]) / sum(cases[known])
  far_apart <- 5
  if (is.finite(ratio) && ratio > far_apart) {
    tell(
      "offset_scale", "The offset's expected counts add up to ", signif(ratio, 3), " times the ",
      "cases, and risk, exceedance and signal are relative to them. If they are populations, ",
      "give them as population, and leave out the offset."
    )
  }
}

# As in glm(), cbind(successes, failures) is a binomial response. Otherwise columns are periods.
with_trials <- function(study) {
  if (any(c("population", "expected") %in% names(study$signal))) return(study)
  if (is.null(study$settings[["loss"]])) {
    refuse("A response of two columns may be successes and failures, or two periods. Say which, ",
           "with loss = \"binomial\" or loss = \"gaussian\".")
  }
  if (identical(study$settings$loss, "binomial")) {
    study$signal$population <- rowSums(study$signal$y)
    study$signal$y <- study$signal$y[, 1]
  }
  study
}

# Whether a term is like lme4's (1 | county).
has_bar <- function(terms) {
  is_bar <- function(term) is.call(term) && identical(term[[1]], as.name("|"))
  any(vapply(as.list(attr(terms, "variables")), is_bar, logical(1)))
}
