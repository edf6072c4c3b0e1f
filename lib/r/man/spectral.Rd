\name{spectral}
\alias{spectral}
\title{Spectral Filters, Wavelets and Modes of a Graph}
\description{
Filters a signal by graph frequency, splits it into bands, or finds the Laplacian's lowest
eigenvectors. One call may ask for several of these.
}
\usage{
spectral(y = NULL, graph, kernel = NULL, ..., wavelets = NULL, modes = NULL,
         laplacian = "combinatorial", data = NULL, population = NULL, expected = NULL,
         id = NULL, edge_weights = NULL)
}
\arguments{
\item{y, graph, data, id}{As for \code{\link{estimate}}. Modes need no \code{y}. Only the Tikhonov
  kernel takes \code{NA}.}
\item{kernel}{The gain at each eigenvalue \eqn{\lambda}: \code{"heat:T"} for
  \eqn{\exp(-T\lambda)}{exp(-T \lambda)}, \code{"tikhonov:G"} for \eqn{1/(1 + G\lambda)},
  \code{"low-pass:A"}, \code{"high-pass:A"} or \code{"band-pass:A:B"}, with numbers for the capitals.
  Several of those are applied in one pass, and add \code{filtered_2} and so on. Or a function of a
  vector of eigenvalues.}
\item{...}{\code{per} and \code{threads}, as for \code{\link{estimate}}; and \code{tolerance}, the
  relative error to aim for (1e-12).}
\item{wavelets}{The number of bands, from low to high, which add up to the signal.}
\item{modes}{The number of eigenvectors.}
\item{laplacian}{\code{"combinatorial"} or \code{"normalized"}.}
\item{population, expected}{With either, the signal is the rate.}
\item{edge_weights}{As for \code{\link{contiguity}}.}
}
\value{
A list, with those of these that apply.
\item{observed, filtered, residual, area_status, raw_rate, rate}{As from \code{\link{estimate}}.}
\item{band_1, band_2, ...}{The wavelet bands.}
\item{mode_1, mode_2, ...}{The eigenvectors, of unit length.}
\item{eigenvalues, coefficients}{Those of the modes, and the signal's Fourier coefficients.}
\item{lambda_bound}{No eigenvalue is above it.}
\item{converged, accuracy}{For each part, its method and a bound on its error.}
}
\seealso{\link{gsom-methods}}
\examples{
ring <- cbind(1:12, c(2:12, 1))
spike <- c(1, rep(0, 11))
fitted(spectral(spike, ring, "heat:2"))
spectral(graph = ring, modes = 3)$eigenvalues
}
\keyword{spatial}
\keyword{smooth}
