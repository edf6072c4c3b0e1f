\name{to_html}
\alias{to_html}
\title{The Offline Page of a Result}
\description{
Makes the \command{gsom} command's interactive page: one HTML file that needs no network. The page of
a \code{beta_path} has a slider.
}
\usage{
to_html(x, file = NULL, show = NULL, show_period = NULL, breaks = NULL, title = NULL,
        legend = NULL, source = NULL, name = NULL, outline = NULL)
}
\arguments{
\item{x}{A result of \code{\link{estimate_areas}}, \code{\link{filter_areas}} or their like, with its
  rows as they were returned.}
\item{file}{Where to write the page.}
\item{show}{What it opens on: \code{"rate"}, \code{"risk"}, \code{"adjusted_risk"}, \code{"exceedance"},
  \code{"signal"}, \code{"change"}, \code{"trend"}, \code{"stratum_1"} and so on, \code{"interval"} or
  \code{"residual"}. A forecast has \code{"rate"}, \code{"forecast"} and \code{"surprise"}, and a search
  for clusters \code{"cluster"} and \code{"risk"}.}
\item{show_period}{The label or the number of the period that it opens on. The default is the last,
  or a forecast's first.}
\item{breaks, legend}{The edges of that map's colour classes, and its legend's title.}
\item{title, source}{A title and a credit line.}
\item{name}{The column of the areas' names.}
\item{outline}{A column of larger units, such as counties, whose borders are drawn.}
}
\value{The page as one string, or if it was written, \code{file}.}
\examples{
if (requireNamespace("sf", quietly = TRUE)) {
  tracts <- sf::st_read(system.file("extdata/NY8_utm18.shp", package = "gsom"), quiet = TRUE)
  regions <- filter_areas(Cases ~ 1, tracts, population = POP8, order = 1, beta = 0.5)
  to_html(regions, tempfile(fileext = ".html"), title = "Leukaemia")
}
}
\keyword{hplot}
