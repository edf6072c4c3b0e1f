\name{forecast_counts}
\alias{forecast_counts}
\alias{forecast_areas}
\alias{plot.gsom_forecast}
\title{Forecasts of Counts, with Intervals}
\description{
Forecasts each area's counts in the next periods, and those of groups and of the whole map, from
the series' own past. The periods must be evenly spaced.
}
\usage{
forecast_areas(formula, data, ..., value = NULL, population = NULL, expected = NULL,
               upper = NULL, id = NULL, time = NULL, strata = NULL, group = NULL,
               tables = NULL, graph = NULL, contiguity = "queen", snap = NULL,
               connect = FALSE, nearest = NULL, within = NULL, edge_weights = NULL)

forecast_counts(y, graph, data = NULL, ..., population = NULL, expected = NULL,
                upper = NULL, id = NULL, time = NULL, strata = NULL, group = NULL,
                edge_weights = NULL)
}
\arguments{
\item{formula, y, data, value, population, expected, upper, id, time, strata, group, tables,
  graph}{As for \code{\link{estimate}}. The values are counts, and need no population.}
\item{contiguity, snap, connect, nearest, within, edge_weights}{As for \code{\link{contiguity}}.}
\item{...}{Those of \link{gsom-tables}, and:
  \describe{
  \item{\code{ahead}}{Periods to forecast (4).}
  \item{\code{season}}{Periods in a cycle, or 0 for none. Unset: from the dates, or the counts.}
  \item{\code{backtest}}{Also forecast each of this many last periods from those before it.}
  \item{\code{quantiles}}{\code{TRUE} adds the table \code{quantiles}, in the hubverse's layout.}
  \item{\code{level}, \code{per}, \code{threads}}{As for \code{\link{estimate}}.}
  }}
}
\value{
\code{forecast_counts} returns a list. \code{forecast_areas} returns the map with a column
NAME_PERIOD for each field in each future period, and the list as its attribute \code{"gsom"}. A map
that had a row for each period comes back with one for each area, less the columns that changed.
\item{forecast, forecast_median}{The count's mean and median, by area and future period.}
\item{forecast_lower, forecast_upper}{The interval of the count itself.}
\item{forecast_rate}{The mean per \code{per} people.}
\item{season}{The cycle that was used, or 0.}
\item{backtest}{A data frame of the scores at each horizon, beside those of repeating the last
  period.}
\item{tables}{\code{rows} has a row for each forecast, the backtest's included. \code{overall} and
  \code{groups} have the same for the totals.}
\item{warnings, notices, report}{As from \code{\link{estimate}}.}
}
\seealso{\link{gsom-methods}}
\examples{
ring <- cbind(1:6, c(2:6, 1))
weeks <- matrix(stats::rpois(6 * 30, 20), 6)
forecast_counts(weeks, ring, ahead = 2, backtest = 5)
}
