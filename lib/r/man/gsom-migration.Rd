\name{gsom-migration}
\alias{gsom-migration}
\alias{CARBayes}
\alias{INLA}
\title{Coming from CARBayes or INLA}
\description{
\code{\link{estimate}} does the job of a BYM model: counts with expected counts, covariates, a
spatial trend and an effect for each area. The formula, and the neighbour matrix or list, carry
over. The spatial term is always there, so it is not in the formula.
}
\section{The same step in each}{
\tabular{lll}{
\strong{CARBayes} \tab \strong{INLA} \tab \strong{gsom} \cr
\code{S.CARbym(formula, W = W)} \tab \code{f(id, model = "bym2", graph = g)} \tab
  \code{estimate(formula, W, data)} \cr
\code{offset(log(E))} \tab \code{E = E} \tab \code{offset(log(E))} or \code{expected = E} \cr
\code{trials = n} \tab \code{Ntrials = n} \tab \code{population = n, family = "binomial"} \cr
\code{summary.results} \tab \code{summary.fixed} \tab \code{coef}, \code{confint} \cr
\code{fitted.values / E} \tab \code{summary.fitted.values} \tab \code{risk} \cr
From \code{samples$fitted} \tab \code{1 - inla.pmarginal(1, m)} \tab \code{exceedance}
}
}
\section{What differs}{
\itemize{
\item The trend's prior is on absolute differences between neighbours, not squared ones, so it can
  keep a sharp border. The estimates will not equal a BYM model's.
\item There are no chains and no priors to set. The posterior is approximated by expectation
  propagation, and the amount of smoothing is learnt from the data.
\item There is no DIC or WAIC. \code{group} gives intervals for sums of areas, and \code{draws} gives
  joint draws for anything else.
\item \code{coef} has no intercept, and there are no further random effects or smooth terms.
\item Islands are allowed, with a warning. So are suppressed counts: see \code{upper}.
\item \code{signal} lists the high and low areas at a stated false discovery rate.
}
}
\examples{
if (requireNamespace("sf", quietly = TRUE) && requireNamespace("spdep", quietly = TRUE)) {
  tracts <- sf::st_read(system.file("extdata/NY8_utm18.shp", package = "gsom"), quiet = TRUE)
  tracts$E <- tracts$POP8 * sum(tracts$Cases) / sum(tracts$POP8)
  W <- spdep::nb2mat(contiguity(tracts), style = "B")
  fit <- estimate(Cases ~ PEXPOSURE + offset(log(E)), W, tracts, family = "poisson", threads = 2)
  exp(confint(fit))
}
}
\keyword{documentation}
