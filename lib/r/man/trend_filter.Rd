\name{trend_filter}
\alias{trend_filter}
\alias{filter_areas}
\title{Trend Filtering on a Graph}
\description{
Minimises a loss plus \code{beta} times the sum of the absolute differences, of some order, between
neighbours. \code{filter_areas} takes and returns an \code{sf} data frame. \code{trend_filter} takes
any graph. For intervals and covariates, see \code{\link{estimate}}.
}
\usage{
filter_areas(formula, data, ..., value = NULL, population = NULL, expected = NULL,
             weight = NULL, upper = NULL, id = NULL, time = NULL, strata = NULL,
             tables = NULL, beta_path = NULL, graph = NULL, contiguity = "queen",
             snap = NULL, connect = FALSE, nearest = NULL, within = NULL,
             edge_weights = NULL)

trend_filter(y, graph, data = NULL, ..., population = NULL, expected = NULL,
             weight = NULL, upper = NULL, id = NULL, time = NULL, strata = NULL,
             beta_path = NULL, edge_weights = NULL, positions = NULL)
}
\arguments{
\item{formula}{\code{value ~ 1}, or \code{cases ~ offset(log(expected))}.}
\item{data, y, graph, value, population, expected, weight, upper, id, time, strata, tables}{As for
  \code{\link{estimate}}.}
\item{...}{The settings below and those of \link{gsom-tables}, by name.}
\item{beta_path}{In place of \code{beta}: several values, or \code{"FIRST..LAST:N"} for N that are
  even in the logarithm. The result is the middle fit, with each fit's rate or value as \code{path_1}
  and so on, and each fit's certificate in \code{report$beta_path}.}
\item{positions}{In place of \code{graph}, for a curve: a number or a date for each value, in any
  order. Dates count in days. The order is then 2 unless given.}
\item{contiguity, snap, connect, nearest, within, edge_weights}{As for \code{\link{contiguity}}.}
}
\section{Settings}{
With \code{beta}, the model is exactly what is given: order 2 and no other term unless set. Without
it, \code{beta}, \code{order} and \code{area_effects} are chosen by cross-validation unless given.
\describe{
\item{\code{loss}}{As for \code{\link{estimate}}, or \code{"huber"} or \code{"cauchy"}, which resist
  outliers.}
\item{\code{order}}{1 gives regions of one value, 2 slopes with kinks, and so on.}
\item{\code{beta}}{How strongly to smooth.}
\item{\code{sparsity}}{Pulls values exactly onto 0, or rates onto the overall rate (0).}
\item{\code{area_effects}}{The standard deviation of each area's own departure from the trend.}
\item{\code{beta_time}, \code{order_time}}{The penalty along periods, and its order (1).
  \code{beta_time = 0} fits each period alone.}
\item{\code{scale}}{The \eqn{a} of the Cauchy loss \eqn{\log(a + r^2)}{log(a + r^2)}, or the
  residual beyond which Huber's loss is linear (1).}
\item{\code{at_least}, \code{at_most}}{Bounds on the trend, \code{x}.}
\item{\code{monotone}}{With \code{positions}, \code{"up"} or \code{"down"}: the trend never turns back.}
\item{\code{per}, \code{seed}, \code{threads}}{As for \code{\link{estimate}}.}
\item{\code{tolerance}, \code{max_iterations}}{When to stop. The tolerance (1e-9) is on the relative
  duality gap, or under the Cauchy loss on the distance from stationarity.}
\item{\code{solver}}{\code{"gsom"} (the default), \code{"gsom-plain"}, \code{"admm"} or
  \code{"ipiano"}.}
\item{\code{linear_solver}}{\code{"auto"} (the default), \code{"cholesky"}, \code{"cg"},
  \code{"gmres"} or \code{"schwarz"}.}
\item{\code{gamma}, \code{active_set}}{For \code{"gsom-plain"}: the weak Hessian's weight (1000),
  and whether to skip settled variables.}
\item{\code{blocks}, \code{overlap}}{For \code{"schwarz"}: the number of parts (4), and how much
  each grows (0.2).}
}
}
\value{
As for \code{\link{estimate}}, with the columns \code{observed}, \code{filtered}, \code{residual}
and \code{status}; with a population or expected counts \code{raw_rate}, \code{rate} and
\code{risk}; and
\item{region}{At order 1, a number shared by connected areas of one trend value.}
\item{kink}{At higher orders, 1 where the trend bends.}

The list has the model's settings as fitted, and also
\item{x}{The trend, on the scale of the link.}
\item{objective, gap, certificate}{The minimum, how far from optimal it can be, and by what measure.}
\item{selection, curve}{How the model was chosen, and a data frame of those that were tried.}
\item{degrees_of_freedom}{Of the fit.}
\item{moran_data, moran_residuals}{Moran's I.}
}
\seealso{\link{gsom-methods}}
\examples{
fit <- trend_filter(c(1, 1.2, NA, 0.8, 5, 5.2), cbind(1:5, 2:6), order = 1, beta = 0.5)
fitted(fit)

if (requireNamespace("sf", quietly = TRUE)) {
  tracts <- sf::st_read(system.file("extdata/NY8_utm18.shp", package = "gsom"), quiet = TRUE)
  plot(filter_areas(Cases ~ 1, tracts, population = POP8, order = 1, beta = 0.5))
}
}
\keyword{spatial}
\keyword{smooth}
