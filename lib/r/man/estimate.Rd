\name{estimate}
\alias{estimate}
\alias{estimate_areas}
\title{Estimate Each Area's Rate, with an Interval}
\description{
Fits a spatial trend, an effect for each area and any covariates to counts or values.
\code{estimate_areas} takes and returns an \code{sf} data frame. \code{estimate} takes any graph.
}
\usage{
estimate_areas(formula, data, ..., value = NULL, population = NULL, expected = NULL,
               weight = NULL, upper = NULL, covariates = NULL, id = NULL, time = NULL,
               strata = NULL, tables = NULL, graph = NULL, contiguity = "queen",
               snap = NULL, connect = FALSE, nearest = NULL, within = NULL,
               edge_weights = NULL, group = NULL, standard_error = NULL)

estimate(y, graph, data = NULL, ..., population = NULL, expected = NULL, weight = NULL,
         upper = NULL, covariates = NULL, id = NULL, time = NULL, strata = NULL,
         edge_weights = NULL, group = NULL, standard_error = NULL)
}
\arguments{
\item{formula}{Such as \code{cases ~ smoking + offset(log(expected))}. See \sQuote{Formulas}.}
\item{data}{A data frame with a row for each area. For \code{estimate_areas} an \code{sf} one,
  which may also come first, as it does from a pipe.}
\item{y}{A formula, a vector with a value for each area, or a matrix of areas by periods.
  \code{NA} is missing, and the area is still estimated.}
\item{graph}{Any of the graphs that \code{\link{contiguity}} takes or returns. For
  \code{estimate_areas}, it is used in place of the shapes.}
\item{...}{The settings below and those of \link{gsom-tables}, by name.}
\item{value}{In place of a formula: the column of values, or one for each period. This and the
  next seven arguments may be the names of columns in strings, expressions in the columns, or the
  values themselves.}
\item{population}{The population at risk, or under the binomial loss the trials.}
\item{expected}{Ready-made expected counts.}
\item{weight}{Weights for the Gaussian loss.}
\item{upper}{Where this is not \code{NA}, a count was suppressed, and is only known to lie between
  its value and this.}
\item{covariates}{Columns to add to the formula's terms. Here, as for the command, text and factors
  are compared with their commonest category.}
\item{id}{The areas' ids, for messages and for matching a graph. Rows that share one are the parts
  of one area.}
\item{time}{For a long table, with a row for each \code{id} in each period: numbers, dates, text
  or a factor. A cell with no row is missing. A graph without
  ids must follow the order in which the areas first appear.}
\item{strata}{Columns of groups, such as age, to standardise over. The result gains \code{expected}.}
\item{group}{Each area's larger unit, such as its county, as a column or as labels. The result's
  \code{tables$groups} then has their totals. An area with \code{NA} is in none.}
\item{standard_error}{Each value's known standard error, as from a survey, in place of \code{weight}.}
\item{tables}{A data frame, or a list of them, to join to the map: see \link{gsom-tables}. A formula
  can then only name columns, and its terms are taken as \code{covariates} are.}
\item{contiguity, snap, connect, nearest, within, edge_weights}{As for \code{\link{contiguity}}.}
}
\section{Formulas}{
Terms, factors, contrasts and interactions are as in \code{\link{glm}}. The overall level is always
fitted, and is not among the coefficients. An offset is the logarithm of the expected counts, and
implies the Poisson loss. Give a population as \code{population}, not as an offset: \code{risk} is
relative to the expected counts.

No row is dropped for \code{NA}. A missing covariate is taken as its average, with a warning.

A response such as \code{cbind(week1, week2, week3)} has a column for each period. With
\code{loss = "binomial"} and no \code{population}, two columns are successes and failures.
}
\section{Settings}{
\describe{
\item{\code{loss}}{\code{"gaussian"}, \code{"poisson"} or \code{"binomial"}. The default is Poisson
  with a population or expected counts, and else Gaussian. \code{family} is another name for it,
  and also takes a \code{\link{family}} with its default link.}
\item{\code{level}}{Of the intervals, which have equal tails (0.95).}
\item{\code{threshold_rate}}{In place of \code{threshold}, a rate per \code{per}, such as an alert level.}
\item{\code{threshold}}{The risk that \code{exceedance} and \code{signal} refer to (1). Under the
  Gaussian loss, a value (each period's mean).}
\item{\code{fdr}}{The expected share of false signals (0.05).}
\item{\code{dispersion}}{The data have this many times the loss's variance (1).}
\item{\code{order}, \code{beta}, \code{area_effects}}{The trend's order (1 or 2), its smoothness,
  and the standard deviation of each area's own effect. By default they are learnt, and several
  fits are blended. With \code{beta}, the result is the posterior of exactly that model: order 2
  and no area effects unless given.}
\item{\code{per}}{Rates are per this many people (100000).}
\item{\code{baseline}}{What \code{change} compares a period with: the mean of this many periods
  before it (1), or of the periods \code{"FIRST..LAST"}.}
\item{\code{change}}{\code{"rate"} (the default) asks whether it is rising here, and \code{"risk"}
  whether it is gaining on the whole map.}
\item{\code{change_threshold}}{The ratio that \code{rising} and \code{trend} refer to (1). Under the
  Gaussian loss, a difference (0).}
\item{\code{by_stratum}}{With \code{strata}, adds the table of each stratum's rates: see \link{gsom-tables}.}
\item{\code{draws}}{How many joint draws to make of \code{rate}, or without one of \code{filtered}.}
\item{\code{mask}}{Show no count from 1 to one less than this, nor any that would give one away.
  The result gains \code{reliable}, and a map loses the columns that may hold counts.}
\item{\code{validate}}{If \code{TRUE}, the result's \code{validation} scores the model on held-out cases.}
\item{\code{methods}}{If \code{TRUE}, the result's \code{methods} is a paragraph for a paper, in Markdown.}
\item{\code{seed}}{For the draws, and the cross-validation that weighs the blend (0). R's own random
  numbers are not used.}
\item{\code{threads}}{The default is one for each core.}
\item{\code{max_iterations}}{The most sweeps.}
}
}
\value{
\code{estimate_areas} returns \code{data} with these columns, each as \code{NAME_PERIOD} if the
periods were columns. A column that had such a name is renamed, with a warning.
\item{observed, filtered, residual}{The value, the estimate of its mean, and their difference.}
\item{status}{\code{"observed"}, \code{"suppressed"}, \code{"filled"} from the neighbours, or
  \code{"unknown"}.}
\item{raw_rate, rate, risk}{With a population or expected counts: the observed and estimated rates,
  and the relative risk.}
\item{filtered_lower, filtered_upper, rate_lower, rate_upper, risk_lower, risk_upper}{The interval
  of the underlying mean, not of a new count.}
\item{adjusted_risk}{With covariates, the risk that they leave unexplained, with its bounds.}
\item{exceedance}{The probability of lying above the threshold.}
\item{signal}{\code{"high"}, \code{"low"} or \code{NA}: the longest list of areas whose mean chance
  of being wrong is at most \code{fdr}.}
\item{change, change_lower, change_upper}{With periods: the ratio to the baseline, or under the
  Gaussian loss the difference. \code{NA} where there is no baseline yet.}
\item{rising}{The probability that \code{change} is above \code{change_threshold}.}
\item{trend}{\code{"rising"}, \code{"falling"} or \code{NA}, by the rule of \code{signal}.}

Its attribute \code{"gsom"} is what \code{estimate} returns: a list with those columns as vectors,
or as matrices of areas by periods, the settings, and
\item{area_status}{The column \code{status}.}
\item{status, converged, iterations}{How the computation ended.}
\item{covariates}{A data frame of the slopes and their limits, on the scale of the link.}
\item{blend}{A data frame of the fits that were averaged.}
\item{unstructured_share}{The share of the variation between areas that has no spatial pattern.}
\item{noise}{Under the Gaussian loss, the noise's standard deviation.}
\item{warnings, notices}{What was said during the run.}
\item{report}{The record of the run, as the command's report has it.}
\item{tables}{Data frames with the columns of the command's CSV files: with periods
  \code{overall}, the whole map's course; and if they were asked for, \code{groups} and
  \code{draws}.}
\item{draws}{A matrix with a row for each draw, and a column such as \code{rate[3,2]} for the third
  area in the second period. \code{posterior::as_draws} takes the result itself.}
}
\seealso{\link{gsom-methods} for \code{summary}, \code{plot}, \code{coef} and \code{confint};
\link{gsom-package} for conditions; \link{gsom-migration}.}
\examples{
cases <- c(3, 5, 4, NA, 19, 24, 21, 6)
chain <- cbind(1:7, 2:8)
as.data.frame(estimate(cases, chain, population = rep(1000, 8)))

if (requireNamespace("sf", quietly = TRUE)) {
  tracts <- sf::st_read(system.file("extdata/NY8_utm18.shp", package = "gsom"), quiet = TRUE)
  rates <- estimate_areas(Cases ~ PCTAGE65P, tracts, population = POP8, threads = 2)
  print(summary(rates))
  plot(rates, show = "exceedance")
}
}
\keyword{spatial}
\keyword{models}
