# Rscript hhh4.R COUNTS PEOPLE EDGES TEST_PERIODS SEASON
# Fits hhh4 to the periods before the test, and prints the seconds that took and the mean log score
# of its forecasts one period ahead. COUNTS has a row for each period, and EDGES counts from 1.
suppressMessages(library(surveillance))
arguments <- commandArgs(TRUE)
counts <- unname(as.matrix(read.csv(arguments[1], header = FALSE)))
people <- scan(arguments[2], quiet = TRUE)
edges <- as.matrix(read.csv(arguments[3], header = FALSE))
periods <- nrow(counts)
test <- seq(periods - as.integer(arguments[4]) + 1, periods)
season <- as.integer(arguments[5])

adjacent <- matrix(0, ncol(counts), ncol(counts))
adjacent[rbind(edges, edges[, 2:1])] <- 1
shares <- matrix(people / sum(people), periods, ncol(counts), byrow = TRUE)
if (season > 0) {
  # As in the package's own studies of influenza and measles.
  terms <- addSeason2formula(~1, period = season)
  control <- list(ar = list(f = terms), end = list(f = terms, offset = shares),
                  ne = list(f = terms, weights = W_powerlaw(maxlag = 5), offset = shares))
  neighbours <- nbOrder(adjacent, maxlag = Inf)
} else {
  # With no season to go by, it is told the whole map's last level and growth.
  level <- log(c(0, rowSums(counts)[-periods]) + 1)
  growth <- pmax(pmin(c(0, diff(level)), 1), -1)
  control <- list(ar = list(f = ~1 + growth), data = list(level = level, growth = growth),
                  ne = list(f = ~1 + growth, weights = adjacent, normalize = TRUE),
                  end = list(f = ~1 + level + growth, offset = shares))
  neighbours <- adjacent
}
series <- sts(counts, neighbourhood = neighbours, population = shares)
control <- c(control, list(family = "NegBin1", subset = 5:(test[1] - 1)))
seconds <- system.time(fit <- hhh4(series, control))[["elapsed"]]
stopifnot(fit$convergence)
means <- predict(fit, newSubset = test, type = "response")
size <- exp(fit$coefficients[["-log(overdisp)"]])
cat(seconds, -mean(dnbinom(counts[test, ], size, mu = means, log = TRUE)), "\n")
