\name{gsom-package}
\alias{gsom-package}
\alias{gsom}
\title{Disease Mapping and Trend Filtering on Graphs of Areas}
\description{
Estimates the rate in each area of a map from noisy counts, by borrowing strength from its
neighbours. The package runs the same code as the \command{gsom} command.
\tabular{ll}{
\code{\link{estimate_areas}}, \code{\link{estimate}} \tab Rates with intervals, hot spots and
  covariates' effects \cr
\code{\link{filter_areas}}, \code{\link{trend_filter}} \tab The trend filter's exact fit: flat
  regions, or slopes with kinks \cr
\code{\link{forecast_areas}}, \code{\link{forecast_counts}} \tab The next periods' counts \cr
\code{\link{cluster_areas}}, \code{\link{clusters}} \tab Clusters of cases, with a p-value \cr
\code{\link{spectral}} \tab Filters by graph frequency, wavelets and eigenvectors \cr
\code{\link{to_html}} \tab A result as an interactive page \cr
\code{\link{contiguity}} \tab Neighbour lists from polygons, points or other graphs
}
See \link{gsom-tables} for joins, sums, strata and periods, and \link{gsom-migration} if you know CARBayes or INLA.
}
\section{Conditions}{
Input that cannot be used is an error of class \code{gsom_error}. Doubts about the data, and a
failure to converge, are warnings of class \code{gsom_warning}. Each also has a \code{code}, the
class \code{gsom_} followed by that code (such as \code{gsom_islands}), and the numbers of the
\code{areas} that it concerns, if any.

A model keeps its warnings and its lesser notices, and \code{summary} shows both.
\code{contiguity} signals its notices as messages of class \code{gsom_message}.

An interrupt, or a limit from \code{\link{setTimeLimit}}, stops a model while it runs.
}
\section{The sample}{
\file{extdata/NY8_utm18.shp} holds 281 census tracts in upstate New York, with leukaemia cases for
1978--1982 (\code{Cases}), the 1980 population (\code{POP8}) and an id (\code{AREAKEY}). It is from
L. A. Waller and C. A. Gotway, \emph{Applied Spatial Statistics for Public Health Data} (Wiley,
2004), as distributed in the package spData under the CC0 licence.
}
\examples{
edges <- cbind(1:3, 2:4)
tryCatch(
  trend_filter(c(1, 2, 8, 9, 5), edges, beta = 1),
  gsom_islands = function(condition) condition$areas
)
}
\keyword{package}
