\name{clusters}
\alias{clusters}
\alias{cluster_areas}
\alias{plot.gsom_clusters}
\title{Clusters of Cases, with a Monte Carlo Test}
\description{
Finds sets of areas, of any shape, that have more cases than expected, and tests whether chance
explains them. With periods it finds recent clusters, against each area's own past.
}
\usage{
cluster_areas(formula, data, ..., value = NULL, population = NULL, expected = NULL,
              upper = NULL, covariates = NULL, id = NULL, time = NULL, strata = NULL,
              tables = NULL, graph = NULL, contiguity = "queen", snap = NULL,
              connect = FALSE, nearest = NULL, within = NULL)

clusters(y, graph, data = NULL, ..., population = NULL, expected = NULL, upper = NULL,
         covariates = NULL, id = NULL, time = NULL, strata = NULL, points = NULL)
}
\arguments{
\item{formula, y, data, value, population, expected, upper, covariates, id, time, strata, tables,
  graph}{As for \code{\link{estimate}}. The values are counts.}
\item{contiguity, snap, connect, nearest, within}{As for \code{\link{contiguity}}.}
\item{points}{Where the areas are, in their order, for circles and ellipses: sf shapes, or a matrix
  of projected x and y. Without them, or a map as \code{graph}, balls of links stand in.}
\item{...}{Those of \link{gsom-tables}, and:
  \describe{
  \item{\code{replicates}}{Simulated maps for the test (999).}
  \item{\code{largest}}{The most of all expected cases that a cluster may hold (0.5).}
  \item{\code{shape}}{\code{"any"}, or \code{"circle"} for Kulldorff's scan alone.}
  \item{\code{recent}}{A cluster reaches the last period, and lasts at most this many (4).}
  \item{\code{low}}{\code{TRUE} seeks low rates.}
  \item{\code{dispersion}}{The counts have this many times the loss's variance (1; with periods it
    is learnt).}
  \item{\code{loss}}{\code{"poisson"}, or \code{"binomial"} for cases out of trials.}
  \item{\code{threads}, \code{seed}}{The p-values depend on the seed (0), and not on the threads.}
  }}
}
\value{
\code{cluster_areas} returns the map with the first four of these as columns, and the list as its
attribute \code{"gsom"}. \code{clusters} returns the list.
\item{observed}{The counts.}
\item{cluster, cluster_risk, cluster_p}{Each area's cluster, from 1, with its risk and p-value.
  They are \code{NA} outside the clusters.}
\item{clusters}{A data frame, strongest first, of \code{first_period}, \code{observed},
  \code{expected}, \code{risk}, \code{score}, \code{p_value} and \code{areas}, a list of ids. The
  strongest is listed whether or not it is significant, and others if p is at most 0.05.}
\item{dispersion}{As given or as learnt.}
\item{warnings, notices, report}{As from \code{\link{estimate}}.}
}
\seealso{\link{gsom-methods}}
\examples{
ring <- cbind(1:12, c(2:12, 1))
cases <- c(21, 25, 19, 8, 11, 9, 10, 7, 12, 9, 8, 10)
clusters(cases, ring, population = rep(1000, 12), replicates = 99)$clusters
}
\keyword{spatial}
\keyword{htest}
