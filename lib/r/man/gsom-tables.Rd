\name{gsom-tables}
\alias{gsom-tables}
\title{Joins, Sums, Strata and Periods}
\description{
\code{\link{estimate_areas}} and \code{\link{filter_areas}} read data frames by the same rules as the
\command{gsom} command reads files. A column is looked for in \code{tables} first, and then in the
map. What was guessed or tidied is kept in the result's \code{notices}.

\code{\link{estimate}} and \code{\link{trend_filter}} read their one data frame in the same way, when
they are given \code{id}, \code{time}, \code{strata} or a setting from this page.
}
\section{Settings}{
A flag that the command repeats is a character vector here.
\describe{
\item{\code{key}}{Each table's column of ids, or \code{"A+B"} for an id in two. By default it is the
  column that is called as \code{id} is, or else the one that matches the map best. Ids match despite
  lost zeros, letter case, accents and words such as County.}
\item{\code{rename}}{A named vector, from ids as the tables spell them to ids as the map does.}
\item{\code{crosswalk}}{A data frame of \code{from}, \code{to} and \code{share}, which moves the counts
  and people of \code{tables} from older areas to the map's.}
\item{\code{where}}{Conditions such as \code{"sex=F"} or \code{"date>=2021-03-01"}. Each applies to
  every data frame that has its column, and the result has only the map's rows that meet them.}
\item{\code{missing}, \code{suppressed}}{Codes for no data, and for hidden counts, as in
  \code{"-999=1-4"}. Text such as \code{"<5"} needs no code.}
\item{\code{repeats}}{\code{"first"}, \code{"last"} or \code{"sum"}: what to do with several rows for
  one area and period.}
\item{\code{count_rows}}{\code{TRUE} if each row is one case. Give no formula or value.}
\item{\code{absent}}{\code{"missing"} or \code{"zero"}: what it means that an area has no row.}
\item{\code{strata}}{Columns of groups, such as age and sex, to standardise over indirectly.}
\item{\code{standard}}{For an estimate with \code{strata}, standardises directly: \code{"esp2013"},
  \code{"who2000"}, \code{"us2000"}, or a data frame of the strata and their \code{weight}. The
  result's \code{tables$strata} then has each area's rate in each stratum.}
\item{\code{by_stratum}}{\code{TRUE} makes that table with no standard too.}
\item{\code{reference}}{\code{"FIRST..LAST"}: with \code{strata}, all expected counts come from these
  periods' rates.}
\item{\code{time}, \code{time_columns}}{The column of periods, or \code{"year+week"} for two; or
  \code{"FIRST..LAST"} for a column a period.}
\item{\code{period}}{\code{"week"}, \code{"month"}, \code{"quarter"} or \code{"year"}: adds dated rows
  into these.}
\item{\code{week_start}}{\code{"monday"}, or \code{"sunday"} for MMWR weeks.}
\item{\code{cumulative}}{\code{TRUE} if the values are running totals.}
\item{\code{decimal}, \code{date_order}}{For numbers and dates that are held as text: \code{"point"}
  or \code{"comma"}, and \code{"dmy"}, \code{"mdy"} or \code{"ymd"}.}
}
}
\section{Types of columns}{
Numbers and dates are taken as they are. A factor's levels give the order of periods, and a time
counts on its local day. Values that \pkg{haven} declares missing are missing, and \pkg{bit64}'s long
integers keep all their digits.
}
\examples{
rows <- data.frame(area = rep(c("a", "b", "c"), each = 2), age = c("0-64", "65+"),
                   cases = c(3, 9, 5, 30, 4, 12), people = c(900, 100, 800, 300, 950, 150))
trend_filter(cases ~ 1, cbind(1:2, 2:3), rows, id = area, population = people, strata = age,
             order = 1, beta = 1)$risk
}
\keyword{manip}
