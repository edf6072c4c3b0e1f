\name{gsom-methods}
\alias{gsom-methods}
\alias{as.data.frame.gsom_result}
\alias{coef.gsom_estimate}
\alias{confint.gsom_estimate}
\alias{fitted.gsom_result}
\alias{nobs.gsom_result}
\alias{plot.gsom_estimate}
\alias{plot.gsom_result}
\alias{print.gsom_result}
\alias{print.gsom_summary}
\alias{residuals.gsom_result}
\alias{summary.gsom_result}
\alias{[.gsom_areas}
\alias{[[<-.gsom_areas}
\alias{coef.gsom_areas}
\alias{confint.gsom_areas}
\alias{fitted.gsom_areas}
\alias{nobs.gsom_areas}
\alias{plot.gsom_areas}
\alias{print.gsom_areas}
\alias{residuals.gsom_areas}
\alias{summary.gsom_areas}
\title{Summaries, Plots and Coefficients of a Result}
\description{
Every result has \code{print}, \code{summary}, \code{plot}, \code{fitted}, \code{residuals} and
\code{nobs}. An estimate also has \code{coef} and \code{confint}.
}
\usage{
\method{plot}{gsom_areas}(x, y, ..., show = NULL, period = NULL)
\method{plot}{gsom_estimate}(x, y, ..., period = NULL)
\method{plot}{gsom_result}(x, y, ..., period = NULL)
\method{coef}{gsom_estimate}(object, ...)
\method{confint}{gsom_estimate}(object, parm, level = object$level, ...)
\method{as.data.frame}{gsom_result}(x, ...)
}
\arguments{
\item{x, object}{A result.}
\item{show, y}{The field to map, such as \code{"risk"}, \code{"signal"} or \code{"change"}, or
  \code{"interval"} for the interval's width. The default is \code{"rate"}, or without one
  \code{"filtered"}; for a forecast its rate or count, and for clusters \code{"cluster"}. Unreliable
  estimates are hatched.}
\item{period}{The label or the number of the period to draw. The default is the last, or a forecast's
  first.}
\item{parm}{The slopes' names or numbers. The default is all.}
\item{level}{Of the intervals. The default is that of the estimate.}
\item{...}{For plots, graphical arguments such as \code{main}; for maps, those of \code{sf}'s
  \code{plot}, such as \code{breaks} and \code{pal}.}
}
\details{
The results of \code{\link{estimate_areas}} and \code{\link{filter_areas}} are drawn as maps, with
classes at quantiles. Taking rows or columns of one gives an ordinary \code{sf} data frame.

Without shapes, an estimate is drawn as ranked intervals with the signals in colour, a filter as
filtered against observed values, modes as their eigenvalues, and wavelets as each band's sum of
squares.
}
\value{
\code{coef} gives the slopes for one unit of each covariate, on the scale of the log risk, the log
odds or the value. \code{confint} gives their credible intervals. \code{fitted} and
\code{residuals} give the fields \code{filtered} and \code{residual}, which are on the scale of the
data. \code{as.data.frame} has a row for each area in each period.
}
\examples{
areas <- data.frame(cases = c(3, 9, 4, 12, 8, 24, 11, 16), smoking = c(1, 3, 1, 3, 2, 5, 2, 4),
                    expected = 10)
fit <- estimate(cases ~ smoking + offset(log(expected)), cbind(1:7, 2:8), areas)
exp(cbind(coef(fit), confint(fit, level = 0.9)))
plot(fit)
}
\keyword{methods}
