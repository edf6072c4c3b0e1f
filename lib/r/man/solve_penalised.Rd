\name{solve_penalised}
\alias{solve_penalised}
\title{Minimise a Loss Plus a Generalised Lasso Penalty}
\description{
Minimises \eqn{f(x) + \beta \|Cx\|_1 + \alpha \|x\|_1}{f(x) + beta |Cx| + sparsity |x|} for any
matrix \eqn{C}, as the command \code{gsom solve} does.
}
\usage{
solve_penalised(y, penalty, beta, ..., matrix = NULL, weight = NULL, expected = NULL,
                population = NULL, at_least = NULL, at_most = NULL)
}
\arguments{
\item{y}{The data. \code{NA} is missing, except with a \code{matrix}.}
\item{penalty}{\eqn{C}: a matrix or a \code{Matrix} of any rank, with a column for each unknown. An
  unknown whose column is zero, such as an intercept, is not penalised.}
\item{beta}{The penalty's weight.}
\item{...}{\code{loss}, which is \code{"gaussian"}, \code{"poisson"}, \code{"binomial"},
  \code{"huber"}, \code{"cauchy"}, \code{"least-squares"} or \code{"quadratic"}; and \code{sparsity},
  \code{scale} and the solver's settings, as for \code{\link{trend_filter}}.}
\item{matrix}{A design \eqn{A}, dense or sparse. The loss is then of \eqn{Ax}. The quadratic loss is
  \eqn{x^T A x / 2 - y^T x}{x'Ax/2 - y'x}.}
\item{weight, expected, population}{One for each of \code{y}: the weights under the Gaussian or Huber
  loss, the expected counts under the Poisson, or the trials under the binomial. Each is 1 unless
  given, but the binomial loss without a \code{matrix} needs its trials.}
\item{at_least, at_most}{Bounds on \eqn{x}: a number, or one for each unknown.}
}
\value{
A list.
\item{x}{The minimiser.}
\item{differences}{\eqn{Cx}, with exactly 0 in each row that the solution holds at zero.}
\item{multipliers, sparsity_multipliers}{From -1 to 1, for each row of \eqn{C} and each unknown.}
\item{loss, status, converged, iterations}{The loss's name, and how the solve ended. Not converging
  draws a warning.}
\item{objective, gap, certificate}{The minimum, how far from optimal it can be, and by what measure.}
}
\examples{
design <- model.matrix(~ scale(wt) + scale(hp) + scale(qsec), mtcars)
solve_penalised(mtcars$am, diag(4)[-1, ], beta = 2, matrix = design, loss = "binomial")$x
}
\keyword{optimize}
\keyword{regression}
